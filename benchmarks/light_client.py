"""A visitor without a browser: it speaks Streamlit's protocol over a websocket, and draws nothing."""

from time import perf_counter
from typing import Any
from urllib.parse import parse_qsl

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect


async def connect_to(url: str) -> ClientConnection:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    return await connect(address, max_size=None, ping_interval=None, open_timeout=60, proxy=None)


class LightClient:
    def __init__(self, socket: ClientConnection, page: str, query: str) -> None:
        self.socket, self._page, self._query, self._page_hash = socket, page, query, ""
        self._boxes: dict[str, Any] = {}  # the number boxes and sliders, by label
        self._typed: dict[str, WidgetState] = {}
        self.charts: dict[tuple[int, ...], str] = {}  # by place on the page, a hash of each one's contents
        self.is_idle = False
        self.errors, self.bytes_received, self.was_told_busy = 0, 0, False

    @classmethod
    async def open(cls, url: str, page: str, query: str = "") -> "LightClient":
        client = cls(await connect_to(url), page, query)
        await client.follow(query)
        return client

    async def follow(self, query: str) -> None:
        """Open a link to the same page."""
        self._query = query
        await self.rerun()
        await self.read_page()

    @property
    def link(self) -> dict[str, str]:
        return dict(parse_qsl(self._query))

    async def type(self, label: str, value: float) -> None:
        box = self._boxes[label]
        self._typed[label] = state = WidgetState(id=box.id, double_value=value)
        if isinstance(box, Slider):
            state.double_array_value.data.append(value)
        await self.rerun()

    async def change(self, label: str, value: float) -> float:
        """Seconds from typing a number until the whole page has arrived. An unchanged chart is an error."""
        began, before = perf_counter(), self.charts
        await self.type(label, value)
        await self.read_page()
        self.errors += self.charts in ({}, before)
        return perf_counter() - began

    async def rerun(self) -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self._query, self._page, self._page_hash
        state.widget_states.widgets.extend(self._typed.values())
        await self.socket.send(message.SerializeToString())

    async def read_page(self) -> None:
        while True:
            data = await self.socket.recv(decode=False)
            self.bytes_received += len(data)
            message = ForwardMsg.FromString(data)
            match message.WhichOneof("type"):
                case "new_session":
                    self.charts, self.is_idle = {}, False
                case "navigation":
                    self._page_hash = message.navigation.page_script_hash
                case "page_info_changed":
                    self._query = message.page_info_changed.query_string
                case "delta":
                    self._note(message.delta.new_element, tuple(message.metadata.delta_path))
                case "script_finished" if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    self.is_idle = True
                    return

    def _note(self, element: Element, place: tuple[int, ...]) -> None:
        match element.WhichOneof("type"):
            case "number_input" | "slider" as kind:
                box = getattr(element, kind)
                self._boxes[box.label] = box
            case "plotly_chart":
                self.charts[place] = element.plotly_chart.id
            case "progress":
                self.was_told_busy |= "busy" in element.progress.text
            case "alert":
                self.errors += element.alert.format == Alert.ERROR
            case "exception":
                self.errors += 1
