"""What `devices` shows."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any

import pygame

from edps.errors import InputError
from hardware.backends import BACKENDS, likely_devices, spec_of
from hardware.calibration.survey import MEMORY_S, Survey
from hardware.devices import sdl
from hardware.devices.table import DeviceTable

POLL_S, SHOW_S, LOOK_S = 0.005, 0.1, 2.0
LONGEST_WAIT_S = 5.0  # for a board to restart, when no time is given
NOT_OPENED = "Not opened, as it may be other equipment. Name it with --input to see its values."
Entry = dict[str, Any]


def watch(
    specs: Sequence[str], seconds: float | None, show: Callable[[list[Entry]], object]
) -> list[Entry]:
    """With no `seconds`, only for as long as a measurement takes."""
    sdl.start_without_window()
    with closing(Survey(specs)) as survey:
        others = [] if specs else _unlikely()
        last_s = shown_s = looked_s = time.perf_counter()
        heard_s = 0.0
        with suppress(KeyboardInterrupt):
            while survey.time_s <= (LONGEST_WAIT_S if seconds is None else seconds):
                time.sleep(POLL_S)
                for event in pygame.event.get():
                    survey.handle(event)
                now_s = time.perf_counter()
                survey.update(now_s - last_s)
                last_s = now_s
                heard_s = survey.time_s if survey.faults else heard_s
                if seconds is None and (
                    not survey.devices or survey.time_s > heard_s + 1.1 * MEMORY_S
                ):
                    break
                if now_s > looked_s + LOOK_S:
                    looked_s = now_s
                    survey.look()
                if now_s > shown_s + SHOW_S:
                    shown_s = now_s
                    show(_entries(survey) + others)
        return _entries(survey) + others


def device_text(entries: Sequence[Entry]) -> str:
    lines = ["keyboard: arrow keys or W, A, S, D"]
    for entry in entries:
        rate = f"{entry['rate_hz']:.0f} Hz" if "rate_hz" in entry else ""
        about = (entry["name"], entry["usb_id"], rate)
        lines.append(f"{entry['input']}: {', '.join(filter(None, about)) or 'unnamed'}")
        if entry.get("note"):
            lines.append(f"  {entry['note']}")
        channels = entry.get("channels", {})
        buttons = [name for name in channels if name.startswith(("button", "btn"))]
        for name, channel in channels.items():
            if name not in buttons:
                lines.append(f"  {name:12} {channel['value']:12.7g}   noise {channel['noise']:.3g}")
        if buttons:
            down = [name for name in buttons if channels[name]["value"]]
            lines.append(f"  {len(buttons)} buttons; down: {', '.join(down) or 'none'}")
        if entry.get("bad_lines"):
            lines.append(f"  {entry['bad_lines']} bad lines, {entry['good_lines']} good")
    if not entries:
        lines.append("No wheel, pad or serial port was found. See docs/rig.md.")
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _entries(survey: Survey) -> list[Entry]:
    entries = [_entry(table, why) for table, why in survey.refused]
    for device in survey.devices:
        channels = {
            channel.name: {"value": value, "noise": survey.noise(channel)}
            for channel, value in survey.values.items()
            if channel.device is device
        }
        measured = {"rate_hz": round(survey.rate_hz(device), 1), "channels": channels}
        entries.append(_entry(device.table, survey.faults.get(device)) | measured | device.counts())
    return entries + [_entry(table, NOT_OPENED) for table in survey.unasked]


def _unlikely() -> list[Entry]:
    """Other ports, and the same pads again through `inputs`: these are listed but left alone."""
    likely, entries = likely_devices(), []
    for name, backend in BACKENDS.items():
        try:
            entries += [
                _entry(table, NOT_OPENED) for table in backend.find() if table not in likely
            ]
        except InputError as error:
            entries.append(_entry(DeviceTable(backend=name), str(error)))
    return entries


def _entry(table: DeviceTable, note: str | None) -> Entry:
    return {"input": spec_of(table), "name": table.name, "usb_id": table.usb_id, "note": note}
