enum Priority { Low, Medium, High }

interface Task {
  id: number;
  title: string;
  priority: Priority;
  done: boolean;
}

let tasks: Task[] = [];
let nextId = 1;

function add(title: string, priority: Priority = Priority.Medium): void {
  tasks.push({ id: nextId++, title, priority, done: false });
}

function complete(id: number): void {
  tasks = tasks.map((t) => (t.id === id ? { ...t, done: true } : t));
}

function show({ title, priority, done }: Task): string {
  return `[${done ? "x" : " "}] ${title} (${Priority[priority]})`;
}

add("Buy milk", Priority.Low);
add("Study");
add("Pay rent", Priority.High);
complete(2);
tasks.sort((a, b) => b.priority - a.priority);
console.log(tasks.map(show).join("\n"));
console.log(tasks.every((t) => t.done), tasks.some((t) => t.priority === Priority.High));
console.log(JSON.stringify(tasks[0], null, 2));
