from hypothesis import given
from hypothesis import strategies as st

from rwf_ui.plotting.player import animate
from rwf_ui.plotting.style import curve, figure


@given(heights=st.lists(st.integers(0, 2), min_size=1, max_size=6), length=st.sampled_from([2, 100]))
def test_each_frame_gives_its_own_traces_whichever_frame_came_before(heights, length):
    moving = [[curve(range(length), [height] * length, None, {})] for height in heights]
    frames = animate(figure([]), moving, list(map(str, heights)), "")["frames"]
    by_name = {frame["name"]: frame["data"][0] for frame in frames}
    for frame, (wanted,) in zip(frames, moving, strict=True):
        for (before,) in moving:
            assert before | by_name.get(frame.get("baseframe"), {}) | frame["data"][0] == wanted
