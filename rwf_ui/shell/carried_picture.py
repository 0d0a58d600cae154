"""An upload that follows the visitor to the Image page."""

from streamlit.typing import UploadedFile

from .uploads import carry


def carry_picture(file: UploadedFile) -> None:
    carry(file, "image", "upload")
