"""Open the window for a command, and say in the terminal how it ended."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from edps.errors import InputError
from ui.driving.setup import DriveSetup
from ui.toolkit.window import Window

EXIT_CODES = {"interrupt": 130, "terminated": 143}  # as shells report these signals
Size = tuple[int, int] | None


@contextmanager
def opened_window(size: Size = None, fullscreen: bool = False) -> Iterator[Window]:
    with Window(size, fullscreen) as window:
        yield window
    if window.quitting in EXIT_CODES:
        sys.exit(EXIT_CODES[window.quitting])


def run_menu() -> None:
    from ui.preferences import Memory

    memory = Memory()
    with opened_window(memory.chosen.window_size, memory.chosen.fullscreen) as window:
        from ui.screens.menu import MenuScreen

        window.run(MenuScreen(window, memory))


def run_drive(setup: DriveSetup, size: Size, fullscreen: bool) -> None:
    from ui.screens.drive import DriveScreen

    def on_end(screen: DriveScreen) -> None:
        if not (setup.settings.max_time_s or screen.failure):
            from ui.screens.result import show_result

            show_result(screen)

    screen = None
    try:
        with opened_window(size, fullscreen) as window:
            window.run(screen := DriveScreen(window, setup, on_end))
    finally:
        for notice in dict.fromkeys(screen.notices if screen else ()):
            print(f"Warning: {notice}", file=sys.stderr)
        if screen and screen.live:
            state = "" if screen.live.drive.ended else "incomplete "
            print(f"Saved the {state}session in {screen.live.recorder.folder}")
    if screen and screen.failure:
        raise InputError(screen.failure)


def run_replay(folder: Path, ghost: Path | None, size: Size, fullscreen: bool) -> None:
    from ui.screens.replay import ReplayScreen, load_replay

    loaded = load_replay(folder, ghost)
    with opened_window(size, fullscreen) as window:
        window.run(ReplayScreen(window, *loaded))


def run_study(
    path: Path, participant: str | None, input_spec: str | None, kit_file: Path | None
) -> None:
    """The field of view, sound, window and, unless given, the input are as last set in the menu."""
    from dataclasses import replace

    from hardware.rig import list_inputs, open_rig
    from sessions.study.file import load_study
    from sessions.study.progress import next_participant
    from ui.preferences import Memory
    from ui.screens.study import StudyRun

    study = load_study(path)
    study.check_files()
    person, chosen = next_participant(study, participant), Memory().chosen
    if not person.next_drive():
        print(f"{person.id} has done every drive. Leave out --participant to take the next one.")
        return
    if not (input_spec or kit_file) and (last := list_inputs().get(chosen.input)):
        input_spec, kit_file = last.spec, last.kit_file
    desk = DriveSetup(chosen.settings(), chosen.display(), "", input_spec, kit_file)
    with opened_window(chosen.window_size, chosen.fullscreen) as window:
        open_rig(input_spec, kit_file).close()  # refuse a wrong kit before anyone is briefed
        StudyRun(window, person, replace(desk, sound=chosen.sound)).begin()
        window.run()
    done = sum(bool(drive.done) for drive in person.drives())
    print(f"{person.id} has done {done} of {len(person.drives())} drives, in {study.folder}")
