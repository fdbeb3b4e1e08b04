package cxpay_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

// A checkout, the webhook that says it was paid, and a refund.
func Example() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	client := box.CXPay() // in production, cxpay.FromEnv()

	receiver, err := cxpay.NewWebhookReceiver(cxpay.WebhookConfig{Secrets: []string{box.WebhookSecret(sandbox.CXPay)}})
	if err != nil {
		log.Fatal(err)
	}
	shop := httptest.NewServer(receiver.Handler(func(_ context.Context, event *cxpay.Event) error {
		if event.Type == cxpay.EventPaymentSucceeded {
			fmt.Println("paid", event.PaymentIntent.Amount)
		}
		return nil
	}))
	defer shop.Close()

	session, err := client.CreateCheckoutSession(ctx, cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"})
	if err != nil {
		log.Fatal(err)
	}
	// The customer pays at session.URL.
	if err := errors.Join(box.SetWebhookURL(sandbox.CXPay, shop.URL), box.Complete(ctx, sandbox.CXPay, session.ID)); err != nil {
		log.Fatal(err)
	}
	refund, err := client.RefundPaymentIntent(ctx, session.PaymentIntent, cxpay.RefundRequest{Amount: new(int64(700))})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("refunded", refund.Amount)
	// Output:
	// paid 5000
	// refunded 700
}

// When every retry has failed, the same key finishes the write later, from any process.
func ExampleWithIdempotencyKey() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	box.Inject(sandbox.CXPay, "CreateCheckoutSession", sandbox.LoseReply, sandbox.FailAfter, sandbox.RateLimit, sandbox.FailBefore)

	request := cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"}
	_, err = box.CXPay().CreateCheckoutSession(ctx, request)
	if failed, ok := errors.AsType[*auth.Error](err); ok && failed.OutcomeUnknown {
		fmt.Println("unknown after", failed.Attempts, "attempts")
		_, err = box.CXPay().CreateCheckoutSession(ctx, request, cxpay.WithIdempotencyKey(failed.IdempotencyKey))
	}
	fmt.Println(err, len(box.Ledger()))
	// Output:
	// unknown after 4 attempts
	// <nil> 1
}
