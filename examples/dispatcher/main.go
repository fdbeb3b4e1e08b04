// Dispatcher plans a day's deliveries with Yandex Routing, hands the plan to the couriers and follows the orders.
//
//	dispatcher -company 7 plan day.json          starts planning, and prints the task's id
//	dispatcher -company 7 import TASK            waits for the plan, and makes its routes and orders
//	dispatcher -company 7 list 2030-04-15        prints each route of a day with its orders
//	dispatcher -company 7 update ORDER STATUS    sets an order's status, such as cancelled
//
// It reads the YANDEXROUTING_ variables, which "countersign sandbox" prints for a run without an account.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"

	"github.com/countersign/countersign/providers/yandexrouting"
)

func main() {
	company := flag.Int64("company", 0, "the `id` of your company in Yandex Routing")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	client, err := yandexrouting.FromEnv()
	if err == nil {
		err = (&dispatcher{client: client, company: *company, out: os.Stdout}).run(ctx, flag.Args())
	}
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "dispatcher:", err)
		os.Exit(1)
	}
}

var errUsage = errors.New("usage: dispatcher -company ID (plan FILE | import TASK | list DATE | update ORDER STATUS)")

func (d *dispatcher) run(ctx context.Context, args []string) error {
	switch n := len(args); {
	case d.company == 0:
		return errUsage
	case n == 2 && args[0] == "plan":
		return d.plan(ctx, args[1])
	case n == 2 && args[0] == "import":
		return d.importPlan(ctx, args[1])
	case n == 2 && args[0] == "list":
		return d.list(ctx, args[1])
	case n == 3 && args[0] == "update":
		return d.update(ctx, args[1], yandexrouting.OrderStatus(args[2]))
	default:
		return errUsage
	}
}
