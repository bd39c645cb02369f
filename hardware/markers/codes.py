"""Every marker. A trigger box gets its code, and Lab Streaming Layer its name."""

# Recordings are analysed by these numbers, so none may ever change. None is a byte that a serial
# driver could act on (10, 13, 17, 19), and all fit the 7 bits that some amplifiers have.
CODES = {
    "start": 1,
    "end": 2,
    "pause": 3,
    "resume": 4,
    "green": 21,
    "yellow": 22,
    "red": 23,
    "brake_onset": 30,
    "control_driver": 40,
    "control_automation": 41,
    "takeover": 42,
    "takeover_request": 50,
    "takeover_urgent": 51,
    "minimum_risk_stop": 52,
    "silent_failure": 53,
    "warning": 54,
    "collision": 60,
    "note": 70,
}
