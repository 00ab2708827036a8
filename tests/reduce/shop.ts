// An order system with a plug-in for discounts that was written without types.

enum Status {
  Open,
  Paid,
  Shipped,
}

interface Priced {
  price(): number;
}

interface Discount {
  label(): string;
  apply(total: number): number;
}

type Listener = (message: string) => void;

class Product implements Priced {
  constructor(
    readonly sku: string,
    readonly name: string,
    private cents: number,
  ) {}

  price(): number {
    return this.cents;
  }
}

class Bundle implements Priced {
  private parts: Priced[] = [];

  add(part: Priced): Bundle {
    this.parts.push(part);
    return this;
  }

  price(): number {
    let sum: number = 0;
    for (const part of this.parts) {
      sum += part.price();
    }
    return sum - 50;
  }
}

class Stock {
  private counts: Map<string, number> = new Map<string, number>();

  receive(sku: string, count: number): void {
    this.counts.set(sku, this.available(sku) + count);
  }

  available(sku: string): number {
    return this.counts.get(sku) ?? 0;
  }

  reserve(sku: string, count: number): boolean {
    if (this.available(sku) < count) {
      return false;
    }
    this.counts.set(sku, this.available(sku) - count);
    return true;
  }
}

class Line {
  constructor(
    readonly item: Priced,
    readonly count: number,
  ) {}

  total(): number {
    return this.item.price() * this.count;
  }
}

class Order {
  private lines: Line[] = [];
  private discounts: Discount[] = [];
  private listeners: Listener[] = [];
  status: Status = Status.Open;

  constructor(readonly customer: string) {}

  add(item: Priced, count: number): void {
    this.lines.push(new Line(item, count));
    this.tell(`added ${count}`);
  }

  offer(discount: Discount): void {
    this.discounts.push(discount);
  }

  listen(listener: Listener): void {
    this.listeners.push(listener);
  }

  private tell(message: string): void {
    for (const listener of this.listeners) {
      listener(this.customer + ": " + message);
    }
  }

  subtotal(): number {
    let sum: number = 0;
    for (let i: number = 0; i < this.lines.length; i++) {
      sum += this.lines[i].total();
    }
    return sum;
  }

  receipt(): string[] {
    const rows: string[] = [`subtotal ${money(this.subtotal())}`];
    for (const discount of this.discounts) {
      rows.push(`${discount.label()} ${discount.apply(this.subtotal())}`);
    }
    return rows;
  }

  pay(): void {
    if (this.status !== Status.Open) {
      throw new Error("already paid");
    }
    this.status = Status.Paid;
    this.tell("paid");
  }
}

class Voucher implements Discount {
  constructor(private cents: number) {}

  label(): string {
    return "voucher";
  }

  apply(total: number): number {
    return total > this.cents ? total - this.cents : 0;
  }
}

function money(cents: number): string {
  const rest: number = cents % 100;
  return `${Math.floor(cents / 100)}.${rest < 10 ? "0" : ""}${rest}`;
}

function dearest(items: Priced[]): number {
  let most: number = 0;
  for (const item of items) {
    most = Math.max(most, item.price());
  }
  return most;
}

/* The plug-in. */
class Seasonal {
  label() {
    return "seasonal";
  }

  apply(total: any) {
    if (total > 100000) {
      return total - 1000;
    }
    return "not eligible";
  }
}

function plugins(): any {
  return [new Voucher(500), new Seasonal()];
}

const stock: Stock = new Stock();
const pen: Product = new Product("p1", "Pen", 250);
const ink: Product = new Product("p2", "Ink", 900);
const pad: Product = new Product("p3", "Pad", 410);
for (const product of [pen, ink, pad]) {
  stock.receive(product.sku, 10);
}

const kit: Bundle = new Bundle().add(pen).add(ink);
const order: Order = new Order("Ada");
order.listen((message: string): void => console.log(message));
if (stock.reserve("p3", 4)) {
  order.add(pad, 4);
} else {
  console.log("no pads");
}
order.add(kit, 2);
for (const plugin of plugins()) {
  order.offer(plugin);
}
console.log(money(dearest([pen, ink, kit])));
for (const row of order.receipt()) {
  console.log(row);
}
order.pay();
console.log(stock.available("p3"));
