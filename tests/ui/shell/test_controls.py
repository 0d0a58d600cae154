import streamlit as st

from rwf_ui.convergence.settings import SETTINGS
from rwf_ui.shell.controls import Controls
from tests.ui.visit import control, visit


def test_an_edit_made_while_a_replaced_run_writes_the_link_reaches_the_next_link(monkeypatch):
    app = visit("convergence", "algorithms=rwf&n=20")
    write = type(st.query_params).from_dict

    def write_as_an_edit_arrives(self, link):
        write(self, link)
        Controls(SETTINGS).set(seed=7)

    with monkeypatch.context() as patch:
        patch.setattr(type(st.query_params), "from_dict", write_as_an_edit_arrives)
        control(app, "number_input", "Seed").set_value(5).run()
    assert app.query_params["seed"] == "5"
    app.run()
    assert app.query_params["seed"] == "7"
    assert control(app, "number_input", "Seed").value == 7
