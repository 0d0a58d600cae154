from dataclasses import replace

from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import to_csv
from rwf_core.studies.sweeps.trials import run_sweep
from tests.ui.visit import figures, visit, words


def test_the_page_times_the_convex_methods_beside_rwf():
    app = visit("race", "study=scaling&sizes=12,16&trials=1&ratio=12")
    curves = {trace["name"]: trace["x"] for trace in figures(app)[0]["data"]}
    assert curves == {name: [12, 16] for name in ("RWF", "L-BFGS", "PhaseMax", "PhaseLift")}
    assert "at n = 16 is 136 numbers" in words(app.markdown)
    assert app.code[0].value.startswith("rwf-lab sweep scaling --model real --n 12,16")


def test_a_file_opens_on_its_own_study_and_the_sentences_follow_its_times():
    sweep = preset("scaling", n=(10,), ratios=(12,), algorithms=("rwf", "phaselift"), trials=1)
    rows = [
        replace(row, n=n, seconds=1e-6 * n ** (3 if row.algorithm == "phaselift" else 1))
        for row in run_sweep(sweep)
        for n in (10, 20, 40)
    ]
    app = visit("race", "trials=1&n=8&passes=1")
    app.file_uploader[0].set_value(("times.csv", to_csv(rows).encode(), "text/csv")).run()
    text = words(app.markdown)
    assert "**100 times** as long at n = 10 and **1600 times** as long at n = 40" in text
    assert "n^{3.0}$. At that rate the paper's n = 1000 would take 17\N{NO-BREAK SPACE}minutes" in text


def test_phaselift_is_refused_or_declined_where_it_would_hold_the_server():
    assert "limited to n ≤ 256" in words(visit("race", "algorithms=phaselift&n=512").error)
    assert "too large" in words(visit("race", "algorithms=phaselift&n=256&trials=10").warning)
