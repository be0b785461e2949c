#!/usr/bin/env python3
"""Joins `posegraph drive` to the ROS 1 topics of a TurtleBot3.

Usage: posegraph_node.py maze|dock|waypoints [options of posegraph drive] [_program:=PATH]
"""

from __future__ import annotations

import contextlib
import json
import math
import subprocess
import sys
import threading
from typing import IO, Any

import rospy
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, LaserScan
from std_msgs.msg import String

# The last messages need this many seconds to leave before the node does.
FLUSH_SECONDS = 0.5


class Sensors:
    """Writes each sensor message to the controller as a line of JSON."""

    def __init__(self, lines: IO[str]) -> None:
        self._lines = lines
        self._lock = threading.Lock()
        rospy.Subscriber("scan", LaserScan, self._on_scan, queue_size=1, buff_size=1 << 20, tcp_nodelay=True)
        rospy.Subscriber("odom", Odometry, self._on_odometry, queue_size=10, tcp_nodelay=True)
        rospy.Subscriber("imu", Imu, self._on_imu, queue_size=10, tcp_nodelay=True)

    def close(self) -> None:
        """Ends the controller's input, which makes it stop the robot and exit."""
        with self._lock, contextlib.suppress(OSError):
            self._lines.close()

    def _on_scan(self, scan: LaserScan) -> None:
        self._send(
            "scan",
            scan.header.stamp,
            angle_min=scan.angle_min,
            angle_increment=scan.angle_increment,
            time_increment=scan.time_increment,
            range_min=scan.range_min,
            range_max=scan.range_max,
            ranges=scan.ranges,
            intensities=scan.intensities,
        )

    def _on_odometry(self, odometry: Odometry) -> None:
        position = odometry.pose.pose.position
        q = odometry.pose.pose.orientation
        theta = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
        self._send("odometry", odometry.header.stamp, x=position.x, y=position.y, theta=theta)

    def _on_imu(self, imu: Imu) -> None:
        self._send("imu", imu.header.stamp, omega=imu.angular_velocity.z)

    def _send(self, kind: str, stamp: rospy.Time, **values: object) -> None:
        # A controller that has finished takes no more lines.
        with self._lock, contextlib.suppress(OSError, ValueError):
            print(json.dumps({"type": kind, "time": stamp.to_sec(), **values}), file=self._lines, flush=True)


class Motors:
    """Publishes what the controller answers."""

    def __init__(self) -> None:
        self._command = rospy.Publisher("cmd_vel", Twist, queue_size=1, tcp_nodelay=True)
        self._estimate = rospy.Publisher("estimate", PoseStamped, queue_size=10, tcp_nodelay=True)
        self._status = rospy.Publisher("drive_status", String, queue_size=10, latch=True)
        self._last_command: list[object] = []
        self._last_status = ""

    def publish(self, reply: dict[str, Any]) -> None:
        """Publishes the parts of a reply that are news."""
        status = json.dumps({key: reply[key] for key in ("state", "reason", "outcome", "stops")})
        if status != self._last_status:
            self._status.publish(String(status))
        command = [reply["time"], reply["v"], reply["omega"]]
        if command != self._last_command:
            self.drive(reply["v"], reply["omega"])
            self._publish_estimate(reply)
        self._last_status = status
        self._last_command = command

    def drive(self, speed: float, turn_rate: float) -> None:
        """Commands a velocity in m/s and rad/s."""
        twist = Twist()
        twist.linear.x = speed
        twist.angular.z = turn_rate
        self._command.publish(twist)

    def _publish_estimate(self, reply: dict[str, Any]) -> None:
        estimate = PoseStamped()
        estimate.header.stamp = rospy.Time.from_sec(reply["time"])
        estimate.header.frame_id = "map"
        estimate.pose.position.x = reply["x"]
        estimate.pose.position.y = reply["y"]
        estimate.pose.orientation.z = math.sin(reply["theta"] / 2)
        estimate.pose.orientation.w = math.cos(reply["theta"] / 2)
        self._estimate.publish(estimate)


def main() -> int:
    """Runs the controller until it exits, and returns its exit code. The robot is stopped however that comes about."""
    arguments = rospy.myargv()[1:]
    if not arguments or {"-h", "--help", "--json"} & set(arguments):
        print(__doc__, file=sys.stderr)
        return 2
    rospy.init_node("posegraph")
    program = rospy.get_param("~program", "posegraph")
    try:
        controller = subprocess.Popen(
            [program, "drive", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
    except OSError as failure:
        print(f"error: cannot run {program} ({failure.strerror}); give its path as _program:=PATH", file=sys.stderr)
        return 2
    assert controller.stdin and controller.stdout
    motors = Motors()
    sensors = Sensors(controller.stdin)
    stopped = threading.Event()

    def shut_down() -> None:
        # ROS closes the topics as soon as this returns, so the stop is sent from here.
        stopped.set()
        motors.drive(0, 0)
        sensors.close()
        threading.Event().wait(FLUSH_SECONDS)

    rospy.on_shutdown(shut_down)
    try:
        for line in controller.stdout:
            if not stopped.is_set():
                motors.publish(json.loads(line))
    finally:
        rospy.signal_shutdown("the controller has ended")
    return controller.wait()


if __name__ == "__main__":
    sys.exit(main())
