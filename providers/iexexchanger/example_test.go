package iexexchanger_test

import (
	"context"
	"fmt"
	"log"

	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

// A quote, a preflight and an order, followed to its end.
func Example() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	client := box.IEXExchanger() // in production, iexexchanger.FromEnv()

	routes, err := client.ListRoutes(ctx, nil)
	if err != nil {
		log.Fatal(err)
	}
	route, amount := &routes.Items[0].ID, iexexchanger.MustDecimal("100")
	priced, err := client.CreateQuote(ctx, iexexchanger.QuoteRequest{RouteID: route, Amount: amount})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(priced.Quote.Amounts.Give, "at", priced.Quote.Rate.Value)

	verdict, err := client.PreflightOrder(ctx, iexexchanger.PreflightRequest{RouteID: route, Amount: amount})
	if err != nil || !verdict.CanCreateOrder {
		log.Fatal(err, verdict)
	}
	order, err := client.CreateOrder(ctx, iexexchanger.OrderRequest{RouteID: route, Amount: amount})
	if err != nil {
		log.Fatal(err)
	}
	// The customer pays, and the operator pays out.
	if err := box.Complete(ctx, sandbox.IEXExchanger, order.TrackingID); err != nil {
		log.Fatal(err)
	}
	if order, err = client.WaitForOrder(ctx, order.TrackingID); err != nil {
		log.Fatal(err)
	}
	fmt.Println(order.Status.Key)
	// Output:
	// 100 at 80.25
	// completed
}
