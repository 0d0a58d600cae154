from rwf_ui.race.settings import FORM
from rwf_ui.race.views import VIEWS
from rwf_ui.shell.frame import open_page
from rwf_ui.sweeps.page import show_experiment

open_page(
    "race",
    "The paper's first table, run here: the fewest passes need not take the least time. "
    "**Time against n** adds the convex methods that came before.",
)
show_experiment(FORM, VIEWS)
