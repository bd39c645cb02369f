import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from edps import Event, InputError, Profile
from edps.link import protocol
from edps.link.client import Client, LinkError, connect
from edps.link.server import PlannerServer
from edps.planners.answer import answer
from edps.request import BrakingRequest, CorridorRequest
from edps.road import Signal, Zone
from sim.automation.planning import RecordedPlans, live_plans, waiting_plans
from sim.drive import Drive
from sim.sample import Controls
from sim.settings import Settings
from tests.conftest import ROOT
from tests.scenarios import BOLT, IONIQ, Trip, drive, light, road

EVENT = {"speed_mps": 20, "target_speed_mps": 0, "distance_m": 100, "time_s": 10}
BRAKE = {"version": 1, "id": 7, "type": "brake", "events": [EVENT]}
CORRIDOR = {"version": 1, "type": "corridor", "speed_mps": 9, "length_m": 99, "signals": []}
REQUEST = BrakingRequest("edps", (Event(**EVENT),))
TWO_REDS = road(700, signals=[light(250, 12), light(600, 38, red_s=15)])


@contextmanager
def serving(**options):
    with PlannerServer("127.0.0.1", 0, **options) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@contextmanager
def fake_server(reply_to):
    """After hello, answers with what `reply_to` makes of the true reply; None keeps silent."""
    done = threading.Event()

    def serve():
        link, _ = listener.accept()
        with link, link.makefile("rwb", buffering=0) as stream:
            stream.write(protocol.respond(stream.readline()))
            if reply := reply_to(json.loads(protocol.respond(stream.readline()))):
                stream.write(reply if isinstance(reply, bytes) else protocol.encode(reply))
            done.wait(30)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"127.0.0.1:{listener.getsockname()[1]}"
        done.set()


def in_real_time(settings, plans, after_step=lambda sample: None):
    """Step as the window does, but let wall time pass only while a reply may be on its way."""
    asked, ask = [], plans.ask
    plans.ask = lambda request: asked.append(request) or ask(request)
    one = Drive(TWO_REDS, IONIQ, settings, plans)
    samples = [one.sample]
    while not one.ended:
        samples.append(one.step(Controls()))
        after_step(one.sample)
        if asked:
            time.sleep(0.4)
            asked.clear()
    return Trip(one, samples, one.take_events())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"\xff\x00 hello", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[1]", "not a JSON object"),
        (b"x" * (protocol.MAX_LINE_BYTES + 5), "longer than 1,000,000 bytes"),
        (BRAKE | {"version": 2}, "speaks version 1"),
        (BRAKE | {"type": "dance"}, '"type" must be'),
        (BRAKE | {"soc": 60}, "soc"),
        (BRAKE | {"planner": "os"}, "Choose from"),
        (BRAKE | {"vehicle": "bolt-ev"}, "vehicle"),
        (BRAKE | {"events": [EVENT | {"time_s": 1e9}]}, "from 0 to 300"),
        (BRAKE | {"events": [EVENT | {"speed_mps": float("nan")}]}, "speed_mps"),
        (BRAKE | {"events": [EVENT] * 17}, "events"),
        (CORRIDOR | {"zones": [{"start_m": 5, "end_m": 99, "speed_mps": 9}]}, "without gaps"),
        (CORRIDOR | {"length_m": 1e6, "zones": []}, "length_m"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_gets_an_error_and_the_server_lives_on(server, line, words):
    line = line if isinstance(line, bytes) else json.dumps(line).encode()
    with socket.create_connection(server.server_address, 10) as link, link.makefile("rb") as stream:
        link.sendall(line + b"\n" + json.dumps(BRAKE).encode() + b"\r\n")
        bad, good = json.loads(stream.readline()), json.loads(stream.readline())
    assert not bad["ok"]
    assert words in bad["error"]
    assert (good["id"], tuple(good["speed_mps"])) == (7, answer(REQUEST, IONIQ).speed_mps)


def corridor(**more):
    zones = (Zone(0, 300, 25, "limit"),)
    return CorridorRequest(20, 0, 300, (Signal(150, 15, 12, 3, 30),), zones, Profile(), 1e4, **more)


@pytest.mark.parametrize(
    ("plain", "change"),
    [(REQUEST, {"soc": 0.98}), (corridor(), {"soc": 0.98}), (corridor(), {"cruise_accel_mps2": 1})],
)
def test_charge_and_acceleration_reach_a_remote_planner(server, plain, change):
    request = replace(plain, **change)
    with closing(connect(server.address, BOLT)) as client:
        assert client.submit(request).result() == answer(request, BOLT) != answer(plain, BOLT)


@pytest.mark.parametrize(
    ("vehicle", "asked", "lacks"),
    [
        (BOLT, replace(REQUEST, planner="edps-fast", soc=0.6), None),
        (IONIQ, corridor(soc=0.99), None),
        (IONIQ, REQUEST, "the planner edps"),
        (BOLT, replace(REQUEST, planner="optimal", soc=0.99), "a battery's limit"),
        (BOLT, corridor(), "[losses]"),
        (IONIQ, corridor(cruise_accel_mps2=3), "cruise acceleration"),
    ],
)
def test_a_server_of_release_1_0_answers_unless_it_would_plan_something_else(vehicle, asked, lacks):
    class OldLine:
        name = "The planner"

        def exchange(self, line):
            message = json.loads(line)
            keys = {*message, *message.get("vehicle", ()), message.get("planner")}
            assert not keys & {"soc", "cruise_accel_mps2", "response", "losses", "battery"}
            assert "edps-fast" not in keys
            reply = json.loads(protocol.respond(line.replace(b'"edps"', b'"edps-fast"')))
            reply.pop("relaxed", None)
            return protocol.encode(reply | {"product_version": "1.0.0"})

        drop = close = lambda self: None

    with closing(Client(OldLine(), vehicle)) as client:
        outcome = client.submit(asked)
        if lacks:
            assert lacks in str(outcome.exception())
        else:
            assert outcome.result() == answer(asked, vehicle)


def test_an_idle_client_is_dropped_and_connects_again():
    with serving(idle_s=0.1) as server, closing(connect(server.address, IONIQ)) as client:
        first = client.submit(REQUEST).result()
        with socket.create_connection(server.server_address, 10) as idle:
            assert idle.recv(1) == b""
        assert client.submit(REQUEST).result() == first


def test_only_loopback_is_private_and_a_busy_port_is_explained(server):
    assert server.is_private
    with pytest.raises(InputError, match="free --port"):
        PlannerServer(*server.server_address)


@pytest.mark.parametrize("planner", ["edps", "optimal", "corridor"])
def test_the_trip_is_the_same_remotely(server, planner):
    with waiting_plans(BOLT, Settings(planner=planner, planner_at=server.address)) as plans:
        remote = drive(TWO_REDS, vehicle=BOLT, plans=plans, planner=planner)
    assert {event["source"] for event in remote.events("plan")} == {"remote"}
    assert remote.samples == drive(TWO_REDS, vehicle=BOLT, planner=planner).samples


def test_simulating_needs_the_server_to_be_there():
    with socket.create_server(("127.0.0.1", 0)) as closed:
        settings = Settings(planner_at=f"127.0.0.1:{closed.getsockname()[1]}")
    with pytest.raises(InputError, match="did not answer"), waiting_plans(IONIQ, settings):
        pass


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda reply: b"<html>\n", "invalid reply"),
        (lambda reply: reply | {"id": 99}, "invalid reply"),
        (lambda reply: reply | {"speed_mps": "fast"}, "speed_mps"),
        (lambda reply: reply | {"choice": 3}, "was not given"),
        (lambda reply: reply | {"speed_mps": [20.0] * 41}, "misses the target"),
        (lambda reply: reply | {"time_s": [0, 10], "speed_mps": [20, 0]}, "too long"),
        (lambda reply: reply | {"ok": False, "error": "busy"}, "refused the request: busy"),
    ],
)
def test_an_invalid_reply_is_not_believed(spoil, words):
    with fake_server(spoil) as address, closing(connect(address, IONIQ)) as client:
        error = client.submit(REQUEST).exception()
    assert isinstance(error, LinkError)
    assert words in str(error)


def test_a_silent_server_holds_nothing_up():
    with fake_server(lambda reply: None) as address:
        with live_plans(IONIQ, Settings(planner="edps-fast", planner_at=address)) as plans:
            trip = drive(TWO_REDS, plans=plans, planner="edps-fast")
        assert ["late" in event["reason"] for event in trip.events("planner_fault")] == [True] * 2
        assert trip.samples == drive(TWO_REDS, planner="edps-fast").samples


def test_the_local_planner_takes_over_when_a_real_server_is_stopped_mid_drive():
    command = [sys.executable, ROOT / "main.py", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            settings = Settings(mode="auto", planner_at=process.stdout.readline().split()[2])
            with live_plans(IONIQ, settings) as plans:
                trip = in_real_time(settings, plans, lambda s: s.time_s == 20 and process.kill())
        finally:
            process.kill()
    assert settings.planner_at.startswith("127.0.0.1:")
    assert [event["source"] for event in trip.events("plan")] == ["remote", "local"]
    assert len(trip.events("planner_fault")) == 1
    assert trip.samples == drive(TWO_REDS).samples


def test_corridor_plans_come_from_a_worker_and_late_ones_replay_exactly():
    settings = Settings(mode="auto", planner="corridor", preview_m=400, max_time_s=5)
    with live_plans(IONIQ, settings) as plans:
        timely = in_real_time(settings, plans)
    with live_plans(IONIQ, settings) as plans:
        hurried = drive(TWO_REDS, plans=plans, planner="corridor", preview_m=400)
    assert any(event["reply"]["time_s"] for event in timely.events("plan"))
    assert min(hurried.crossing_margins_s()) >= 0.49
    logged = RecordedPlans(json.loads(json.dumps(hurried.log)))
    assert (
        drive(TWO_REDS, plans=logged, planner="corridor", preview_m=400).samples == hurried.samples
    )
