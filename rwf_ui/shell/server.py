"""Settings of the server's process that Streamlit's configuration has no place for."""

import gc
from functools import cache

import streamlit as st

from rwf_core.threads import one_blas_thread

from .private import keep_uploads_in_memory

_YOUNG_OBJECTS = 10_000  # more than a figure holds, which is freed without a collection's help


@cache
def prepare_server() -> None:
    keep_uploads_in_memory(2 * st.get_option("server.maxUploadSize") * 2**20)
    # Visitors already share the cores, one thread each; BLAS threads on top would only fight.
    one_blas_thread()
    # A full collection stops every visitor. Leave out of it the libraries' objects, which never become garbage.
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
