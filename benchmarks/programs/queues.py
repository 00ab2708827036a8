"""A round-robin scheduler over a queue of two stacks. Each round runs 100 jobs to their end."""

from typing import List

SIZE = 3


class Job:
    def __init__(self, number: int, left: int) -> None:
        self.number = number
        self.left = left

    def work(self, time: int) -> bool:
        self.left -= time
        return self.left <= 0

    def weight(self) -> int:
        return self.number % 7 + 1


class Queue:
    def __init__(self) -> None:
        self.front: List[Job] = []
        self.back: List[Job] = []

    def is_empty(self) -> bool:
        return len(self.front) == 0 and len(self.back) == 0

    def put(self, job: Job) -> None:
        self.back.append(job)

    def take(self) -> Job:
        if len(self.front) == 0:
            while len(self.back) > 0:
                self.front.append(self.back.pop())
        return self.front.pop()


class Scheduler:
    def __init__(self, queue: Queue, quantum: int) -> None:
        self.queue = queue
        self.quantum = quantum

    def drain(self) -> int:
        clock: int = 0
        waited: int = 0
        while not self.queue.is_empty():
            job: Job = self.queue.take()
            clock += self.quantum
            if job.work(self.quantum):
                waited += clock * job.weight()
            else:
                self.queue.put(job)
        return waited


class Main:
    def run(self, rounds: int) -> int:
        queue: Queue = Queue()
        total: int = 0
        for index in range(rounds):
            for number in range(100):
                queue.put(Job(number, (number * 37 + index) % 23 + 1))
            total += Scheduler(queue, 3).drain()
        return total


print(Main().run(SIZE))
