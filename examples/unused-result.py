# A result that nobody uses is checked all the same.
#
# `Sensor.read` passes for a method that returns an int, and returns a string. `poll` throws the result away,
# so only optional types let that go. Thorn refuses the sensor when it is passed; Typed Racket's wrapper and
# Transient's check at the call catch the string.
#
# expect typescript: value "polled"
# expect thorn: stuck subtype-cast
# expect racket: stuck behavioral-cast
# expect transient: stuck subtype-cast

from typing import Any, Protocol


class Gauge(Protocol):
    def read(self) -> int: ...


class Sensor:
    def read(self):
        return "offline"


def poll(gauge: Gauge) -> str:
    gauge.read()
    return "polled"


sensor: Any = Sensor()
poll(sensor)
