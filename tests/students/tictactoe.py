board = [[" " for _ in range(3)] for _ in range(3)]


def show():
    for row in board:
        print("|".join(row))
    print("-" * 5)


def winner():
    lines = board + [list(column) for column in zip(*board)]
    lines.append([board[i][i] for i in range(3)])
    lines.append([board[i][2 - i] for i in range(3)])
    for line in lines:
        if line[0] != " " and line.count(line[0]) == 3:
            return line[0]
    return None


player = "X"
for row, col in [(1, 1), (0, 0), (0, 2), (2, 0), (1, 0), (0, 1), (1, 2)]:
    board[row][col] = player
    if winner():
        break
    player = "O" if player == "X" else "X"
show()
print("Winner:", winner() or "nobody")
