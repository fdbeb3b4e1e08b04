package honeymoney_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/sandbox"
)

// A pay-in and its callback. What a callback's signature covers is inferred, so the handler confirms the status by a read.
func Example() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	client := box.HoneyMoney() // in production, honeymoney.FromEnv()

	receiver, err := honeymoney.NewWebhookReceiver(honeymoney.WebhookConfig{Secrets: []string{box.WebhookSecret(sandbox.HoneyMoney)}})
	if err != nil {
		log.Fatal(err)
	}
	shop := httptest.NewServer(receiver.Handler(func(ctx context.Context, event *honeymoney.Event) error {
		if event.Transaction == nil {
			return nil
		}
		states, err := client.GetTransactionStatuses(ctx, &honeymoney.GetTransactionStatusesParams{IDs: fmt.Sprint(event.Transaction.ID)})
		for _, state := range states {
			fmt.Println(state.ExtID, state.Status, state.Amount)
		}
		return err
	}))
	defer shop.Close()

	payIn, err := client.CreateCardPayIn(ctx, honeymoney.PayInRequest{
		ExtID: "order-1042", Currency: "RUB", Amount: honeymoney.MustDecimal("1500.10"), CallbackURL: &shop.URL,
	})
	if err != nil {
		log.Fatal(err)
	}
	// The payer transfers payIn.Amount to payIn.CardNumber.
	if err := box.Complete(ctx, sandbox.HoneyMoney, fmt.Sprint(payIn.ID)); err != nil {
		log.Fatal(err)
	}
	// Output: order-1042 SUCCESSFUL 1500.10
}

// A pay-out whose reply is lost is found by its ExtID, not sent again.
func ExampleClient_CreatePayout() {
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	box.Inject(sandbox.HoneyMoney, "CreatePayout", sandbox.LoseReply)

	payout, err := box.HoneyMoney().CreatePayout(context.Background(), honeymoney.PayoutRequest{
		ExtID: "payout-7", Currency: "RUB", Amount: honeymoney.MustDecimal("900.00"), CardNumber: "4111111111111111",
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(payout.Amount, payout.Reconciled, len(box.Ledger()))
	// Output: 900.00 true 1
}
