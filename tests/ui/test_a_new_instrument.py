"""An instrument declared in one file, this one, works everywhere once it is in the table."""

import numpy as np
import pytest
from click.testing import CliRunner

import rwf_core as rwf
from rwf_core.files.writing import npz_bytes
from rwf_core.instruments import INSTRUMENTS
from rwf_core.instruments.common.choices import Parameter, ParameterNeeded
from rwf_core.instruments.common.instrument import Example, Instrument, Measurements, SampleFile
from rwf_ui.cli import lab
from tests.ui.visit import control, visit, words

SIZE, FILTERS = 24, 6
KEY = Parameter("filter_key", "Filter key", "The seed of the filters.", is_whole=True)


class FilterBank:
    """Circular convolutions with random filters."""

    signal_shape, data_shape = (SIZE,), (FILTERS, SIZE)

    def __init__(self, key):
        self.responses = 1j ** np.random.default_rng(key).integers(4, size=self.data_shape)

    def forward(self, x):
        return np.fft.ifft(self.responses * np.fft.fft(x))

    def adjoint(self, u):
        return np.fft.ifft(np.sum(self.responses.conj() * np.fft.fft(u), axis=0))


X = np.random.default_rng(0).standard_normal(2 * SIZE).view(complex)
Y = np.abs(FilterBank(7).forward(X))
FILE = SampleFile("bank.npz", "`outputs` of a filter bank", lambda: npz_bytes({"outputs": Y}))


class Filters(Instrument):
    name, label = "filters", "a filter bank"
    operator_types = (FilterBank,)
    parameters = (KEY,)
    samples = (FILE,)
    examples = {"bank": Example("A filter bank", "a filter bank", FILE)}
    causes = "Check the key."

    def claims(self, files, choices):
        return [each.label for each in files.candidates] == ["outputs"]

    def read(self, files, choices):
        if choices[KEY] is None:
            raise ParameterNeeded("These are a filter bank's outputs.", "Which filters?", KEY)
        return Measurements(FilterBank(choices[KEY]), files.candidates[0].values, self, (SIZE,), ("Read six outputs.",))


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setitem(INSTRUMENTS, Filters.name, Filters())


def test_the_library():
    with pytest.raises(rwf.InputError, match="Give filter_key"):
        rwf.load_measurements(FILE.make())
    data = rwf.load_measurements(FILE.make(), filter_key=7)
    found = rwf.recover(data)
    assert (data.kind, found.trust) == ("filters", "yes")
    assert rwf.relative_error(found.x, X) < 1e-8
    wrong = rwf.recover(FilterBank(8), Y, max_passes=100)
    assert wrong.trust == "no"
    assert "Check the key." in wrong.verdict


def test_the_command(tmp_path):
    (tmp_path / FILE.name).write_bytes(FILE.make())
    command = ["solve", str(tmp_path / FILE.name), "-o", str(tmp_path / "out.npz")]
    assert "--filter-key" in str(CliRunner().invoke(lab, command).exception)
    assert CliRunner().invoke(lab, [*command, "--filter-key", "7"], catch_exceptions=False).exit_code == 0
    assert rwf.relative_error(np.load(tmp_path / "out.npz")["x"], X) < 1e-8


def test_the_page():
    app = visit("your_data", "example=bank")
    assert "Which filters?" in words(app.info)
    control(app, "text_input", "Filter key").set_value("7").run()
    assert not app.exception
    assert "can be trusted" in words(app.success)
    assert app.query_params["filter_key"] in ("7", ["7"])
