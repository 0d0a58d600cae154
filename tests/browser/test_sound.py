import io

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect
from scipy.signal import ShortTimeFFT, get_window

from rwf_core.instruments.sound.synthesis import melody

RATE = 22_050
X = melody((3, 10, 5))
DECODE = """async (player, rate) => {
    const file = await (await fetch(player.src)).arrayBuffer()
    return [...(await new OfflineAudioContext(1, 1, rate).decodeAudioData(file)).getChannelData(0)]
}"""


def flac(x):
    soundfile.write(file := io.BytesIO(), np.stack([x, x], 1), RATE, format="FLAC")
    return file.getvalue()


def held_by(tab, name):
    return np.array(tab.page.locator(f".st-key-player-{name} audio").evaluate(DECODE, RATE))


def misfit(z):
    """In dB, at the level that fits best."""
    given, found = (np.abs(ShortTimeFFT(get_window("hann", 512), 128, RATE).stft(each)).ravel() for each in (X, z))
    return 10 * np.log10(1 - (given @ found) ** 2 / (given @ given) / (found @ found))


def test_the_players_hold_an_uploads_recovery(visit):
    tab = visit("sound?sound=vowel")
    tab.upload("*notes*.flac", flac(X))
    expect(tab.text("This is *notes*.flac. Its 2 channels were mixed into one.")).to_be_visible()
    clips = {name: held_by(tab.settle(), name) for name in ("original", "recovered", "zero", "random")}
    assert np.corrcoef(clips["original"], X)[0, 1] > 0.9999
    assert misfit(clips["recovered"]) < -28
    assert abs(np.corrcoef(clips["recovered"], X)[0, 1]) < 0.99
    assert min(misfit(clips["zero"]), misfit(clips["random"])) > -15
    levels = [np.linalg.norm(clip) for clip in clips.values()]
    assert max(levels) < 1.05 * min(levels)
    assert tab.page.locator("audio").evaluate_all("all => all.every(each => each.paused && !each.currentTime)")

    tab.page.get_by_role("radio", name="1", exact=True).click()
    expect(tab.text("After 1 pass,")).to_be_visible()
    assert misfit(held_by(tab.settle(), "recovered")) > misfit(clips["recovered"]) + 2

    tab.upload("silence.flac", flac(0 * X))
    expect(tab.text("The sound is silent")).to_be_visible()


@pytest.mark.slow
def test_a_recording_is_recovered_for_its_visitor_alone(visit):
    tab = visit("sound?sound=vowel")
    tab.page.evaluate("""() => {
        navigator.mediaDevices.getUserMedia = async () => {
            const context = new AudioContext(), tone = context.createOscillator()
            const microphone = tone.connect(context.createMediaStreamDestination())
            tone.start()
            return microphone.stream
        }
    }""")
    tab.page.get_by_role("button", name="Record", exact=True).click()
    expect(tab.page.get_by_test_id("stAudioInputWaveformTimeCode")).not_to_have_text("00:00")
    tab.page.get_by_role("button", name="Stop recording").click()
    expect(tab.text("This is ")).to_be_visible()
    heard = held_by(tab.settle(), "recovered")
    assert np.abs(np.fft.rfft(heard)).argmax() * RATE / heard.size == pytest.approx(440, abs=10)
    assert held_by(visit("sound?sound=vowel"), "original").size == pytest.approx(0.8 * RATE, abs=2)
