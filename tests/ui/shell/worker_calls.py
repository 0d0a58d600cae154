"""What the tests send to a worker. It imports little, so that a worker starts quickly."""

import os
import time


def process_id(report):
    return os.getpid()


def fail(message, report):
    print("a stray print must not garble the answer", flush=True)
    raise ValueError(message)


def endless(report):
    while True:
        report(os.getpid())
        time.sleep(0.01)


def silent(report):
    time.sleep(0.2)
    report(os.getpid())
    time.sleep(60)
