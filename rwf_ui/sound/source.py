"""Where the page's sound comes from: a sample, an upload or the microphone."""

from ipaddress import ip_address
from urllib.parse import urlsplit

import streamlit as st
from streamlit.typing import UploadedFile

from rwf_core.files.audio import FORMAT_NAMES, read_sound
from rwf_core.studies.sound.listening import Listening, Setup, listen, peak_bytes
from rwf_core.studies.sound.samples import load_sample

from ..shell.jobs import Job
from ..shell.uploads import microphone, upload

MOST_SECONDS, _MOST_SAMPLES = 10, 480_000  # 100 passes then take a few seconds


def draw_own_sound() -> UploadedFile | None:
    """The upload or the recording, whichever came last."""
    privacy = f"The first {MOST_SECONDS} seconds are used, and no other visitor can hear them."
    files = [upload("Your own sound", "sound", f"{FORMAT_NAMES}. {privacy}")]
    if allows_microphone(st.context.url):
        help = f"{privacy} If the browser blocks the microphone, allow it with the icon beside the address."
        files.append(microphone("Or your voice", "voice", help))
    else:
        st.caption(
            ":material/mic_off: The microphone is off, because browsers allow it only over HTTPS or on localhost. "
            "Record with another program, and upload the file."
        )
    present = {file.file_id: file for file in files if file}
    known = [each for each in st.session_state.get("sounds_in_order", []) if each in present]
    st.session_state.sounds_in_order = order = list(dict.fromkeys([*known, *present]))
    return present[order[-1]] if order else None


def allows_microphone(url: str | None) -> bool:
    """Is this address what browsers call a secure context?"""
    parts = urlsplit(url or "")
    host = parts.hostname or ""
    if parts.scheme != "http" or host.rstrip(".").rpartition(".")[2] == "localhost":
        return True
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False


def listen_to(source: str | bytes, setup: Setup, job: Job) -> Listening:
    """`source` is a sample's name, or a file."""
    if isinstance(source, str):
        sound = load_sample(source)
    else:
        sound = read_sound(source, MOST_SECONDS, _MOST_SAMPLES)
        job.reserve(peak_bytes(sound, setup), "Choose a shorter sound, or less overlap.")
    return listen(sound, setup, lambda share: job.report(share, "Recovering the phases"))
