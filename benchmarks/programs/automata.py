"""State machines that play the repeated prisoner's dilemma. Each round is a tournament among four."""

from typing import List

SIZE = 3


class State:
    def __init__(self, move: int, on_kind: int, on_mean: int) -> None:
        self.move = move
        self.on_kind = on_kind
        self.on_mean = on_mean

    def action(self) -> int:
        return self.move

    def after(self, seen: int) -> int:
        return self.on_kind if seen == 0 else self.on_mean


class Automaton:
    def __init__(self, states: List[State]) -> None:
        self.states = states
        self.current: int = 0
        self.score: int = 0

    def action(self) -> int:
        return self.states[self.current].action()

    def observe(self, seen: int, payoff: int) -> None:
        self.current = self.states[self.current].after(seen)
        self.score += payoff

    def finish(self) -> int:
        score: int = self.score
        self.current = 0
        self.score = 0
        return score


class Game:
    def payoff(self, mine: int, theirs: int) -> int:
        if mine == 0:
            return 3 if theirs == 0 else 0
        return 5 if theirs == 0 else 1

    def play(self, one: Automaton, other: Automaton, turns: int) -> int:
        for _ in range(turns):
            a: int = one.action()
            b: int = other.action()
            one.observe(b, self.payoff(a, b))
            other.observe(a, self.payoff(b, a))
        return 2 * one.finish() + other.finish()


class Main:
    def players(self) -> List[Automaton]:
        tit_for_tat: Automaton = Automaton([State(0, 0, 1), State(1, 0, 1)])
        grim: Automaton = Automaton([State(0, 0, 1), State(1, 1, 1)])
        pavlov: Automaton = Automaton([State(0, 0, 1), State(1, 1, 0)])
        prober: Automaton = Automaton([State(1, 1, 2), State(0, 0, 2), State(0, 1, 0)])
        return [tit_for_tat, grim, pavlov, prober]

    def run(self, rounds: int) -> int:
        players: List[Automaton] = self.players()
        game: Game = Game()
        total: int = 0
        for _ in range(rounds):
            for i in range(len(players)):
                for j in range(i):
                    total += game.play(players[i], players[j], 50)
        return total


print(Main().run(SIZE))
