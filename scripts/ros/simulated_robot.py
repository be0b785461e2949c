#!/usr/bin/env python3
"""Lets `posegraph simulate` play a TurtleBot3 on ROS 1 topics, to try a controller without a robot.

Usage: simulated_robot.py maze|dock|waypoints [options of posegraph simulate] [_program:=PATH]
"""

from __future__ import annotations

import json
import math
import subprocess
import sys
import threading
import time
from typing import Any

import rospy
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, LaserScan
from std_msgs.msg import String

# Time stands still for at most this many seconds while the controller connects, or answers a reading.
PATIENCE_SECONDS = 60

# Simulated time starts here, because ROS takes a stamp of zero for none.
EPOCH = 1000.0


class Robot:
    """Publishes the simulator's messages, and keeps the controller's latest answer."""

    def __init__(self) -> None:
        self._answer: dict[str, object] = {"v": 0, "omega": 0}
        self._answered_until = 0.0
        self._news = threading.Condition()
        self._odometry = Odometry()
        self._theta = 0.0
        self._time = 0.0
        self._scans = rospy.Publisher("scan", LaserScan, queue_size=10, tcp_nodelay=True)
        self._odometries = rospy.Publisher("odom", Odometry, queue_size=10, tcp_nodelay=True)
        self._imus = rospy.Publisher("imu", Imu, queue_size=10, tcp_nodelay=True)
        self._subscribers = [
            rospy.Subscriber("cmd_vel", Twist, self._on_command, tcp_nodelay=True),
            rospy.Subscriber("estimate", PoseStamped, self._on_estimate, tcp_nodelay=True),
            rospy.Subscriber("drive_status", String, self._on_status, tcp_nodelay=True),
        ]

    def wait_for_controller(self) -> None:
        """Returns when every topic is connected."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        topics = [self._scans, self._odometries, self._imus, *self._subscribers]
        while not all(topic.get_num_connections() for topic in topics):
            if time.monotonic() > deadline:
                raise TimeoutError("no controller has connected; start posegraph_node.py")
            time.sleep(0.05)

    def play(self, message: dict[str, Any]) -> str:
        """Publishes a message and returns the answer to it. For odometry it waits for the controller."""
        stamp = rospy.Time.from_sec(EPOCH + message["time"])
        if message["type"] == "scan":
            self._publish_scan(message, stamp)
        elif message["type"] == "imu":
            imu = Imu()
            imu.header.stamp = stamp
            imu.angular_velocity.z = message["omega"]
            self._imus.publish(imu)
        else:
            self._publish_odometry(message, stamp)
        with self._news:
            if message["type"] == "odometry" and not self._news.wait_for(self._is_answered, PATIENCE_SECONDS):
                raise TimeoutError("the controller has stopped answering")
            return json.dumps(self._answer)

    def _is_answered(self) -> bool:
        return self._answered_until > EPOCH + self._time - 1e-3 or self._answer.get("outcome") is not None

    def _publish_scan(self, message: dict[str, Any], stamp: rospy.Time) -> None:
        scan = LaserScan(range_min=0.02, range_max=100, intensities=message["intensities"])
        scan.header.stamp = stamp
        scan.angle_min = message["angle_min"]
        scan.angle_increment = message["angle_increment"]
        scan.time_increment = message["time_increment"]
        scan.ranges = [math.inf if length is None else length for length in message["ranges"]]
        self._scans.publish(scan)

    def _publish_odometry(self, message: dict[str, Any], stamp: rospy.Time) -> None:
        seconds = message["time"] - self._time
        middle = self._theta + message["omega"] * seconds / 2
        self._time = message["time"]
        self._theta += message["omega"] * seconds
        pose = self._odometry.pose.pose
        pose.position.x += message["v"] * seconds * math.cos(middle)
        pose.position.y += message["v"] * seconds * math.sin(middle)
        pose.orientation.z = math.sin(self._theta / 2)
        pose.orientation.w = math.cos(self._theta / 2)
        self._odometry.header.stamp = stamp
        self._odometries.publish(self._odometry)

    def _on_command(self, twist: Twist) -> None:
        with self._news:
            self._answer.update(v=twist.linear.x, omega=twist.angular.z)

    def _on_estimate(self, estimate: PoseStamped) -> None:
        pose = estimate.pose
        with self._news:
            theta = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
            self._answer.update(x=pose.position.x, y=pose.position.y, theta=theta)
            self._answered_until = estimate.header.stamp.to_sec()
            self._news.notify()

    def _on_status(self, status: String) -> None:
        with self._news:
            self._answer.update(json.loads(status.data))
            self._news.notify()


def main() -> int:
    """Plays one run, and returns the simulator's exit code, which is 0 if the robot truly arrived."""
    rospy.init_node("simulated_robot")
    program = rospy.get_param("~program", "posegraph")
    robot = Robot()
    robot.wait_for_controller()
    command = [program, "simulate", *rospy.myargv()[1:], "--robot", "turtlebot", "--imu", "--external"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as simulator:
        assert simulator.stdin and simulator.stdout
        for line in simulator.stdout:
            print(robot.play(json.loads(line)), file=simulator.stdin, flush=True)
    return simulator.returncode


if __name__ == "__main__":
    sys.exit(main())
