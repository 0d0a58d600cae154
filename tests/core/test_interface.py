"""The promises to programs: these names and arguments may gain company, but never change."""

import inspect
import subprocess
import sys

import pytest

import rwf_core as rwf
from tests.support import ROOT

RELEASED = {
    "simulate": "model='real' n=1000 ratio=8 noise=None noise_level=0.0 seed=0 * signal='random' matrix='gaussian' "
    "sparsity=None",
    "solve": "A y algorithm='auto' * init=None step=None batch_size=None constraint=None max_passes=1000 tol=1e-10 "
    "truth=None seed=0 callback=None sampling='shuffle' init_thresholds=(1.0,5.0) sparsity=None",
    "CodedDiffraction": "masks * centered=False",
    "OversampledFourier": "support * centered=False",
    "Ptychography": "positions frame_shape * wavelength distance detector_pixel focus_distance=None probe=None",
    "load_measurements": "files * y=None matrix=None masks=None support=None bad_pixels=None intensities=None "
    "centered=None stacking=None focus_distance=None positions=None kind=None",
    "recover": "A y=None * algorithm='auto' constraint=None max_passes=None tol=1e-10 seed=0 callback=None "
    "sparsity=None",
    "FocalStack": "defocus frame_shape * wavelength numerical_aperture pixel index=1.0 obstruction=0.0",
    "Spectrogram": "length window=512 hop=128",
    "relative_error": "z x",
    "expected_loss": "z x loss",
    "load_image": "path_or_file max_side=None",
    "measure_image": "img n_masks=6 seed=0 * mask_kind='four-phase' photons=None phase_object=False",
    "reconstruct_image": "shot algorithm='auto' tol=1e-10 * mode=None init=None step=None max_passes=1000 truth=None "
    "seed=0 callback=None smoothing=1.0",
}


def test_exports():
    assert set(rwf.__all__) == {*RELEASED, "InputError"}
    assert issubclass(rwf.InputError, ValueError)


@pytest.mark.parametrize("name", RELEASED)
def test_released_arguments_keep_their_place_and_default(name):
    words = []
    for parameter in inspect.signature(getattr(rwf, name)).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}".replace(" ", "")
        words.append(parameter.name + default)
    assert " ".join(words).startswith(RELEASED[name])


def test_released_attributes():
    p = rwf.simulate(n=4)
    seen, steps = [], []
    result = rwf.solve(p.A, p.y, callback=seen.append)
    for thing, names in (
        (p, "A y x snr_db noise_floor"),
        (result, "x status passes residuals errors seconds notes extras"),
        (seen[0], "x passes residual error seconds"),
        (rwf.recover(p.A, p.y, callback=steps.append), "x trust verdict notes"),
        (steps[0], "activity share_done fit progress"),
    ):
        assert [name for name in names.split() if not hasattr(thing, name)] == []


def test_the_core_imports_nothing_of_the_app():
    program = (
        "import importlib, pkgutil, sys, rwf_core\n"
        "sys.path.append('rwf_core/files')  # as in the process that opens HDF5 files\n"
        "for module in pkgutil.walk_packages(rwf_core.__path__, 'rwf_core.'): importlib.import_module(module.name)\n"
        "print({'streamlit', 'plotly', 'rwf_ui'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "set()"
