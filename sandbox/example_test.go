package sandbox_test

import (
	"context"
	"fmt"
	"log"

	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

// In a test, sandbox.Start(t) replaces New and Close.
func ExampleServer_Inject() {
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	box.Inject(sandbox.CXPay, "CreateCheckoutSession", sandbox.LoseReply)

	_, err = box.CXPay().CreateCheckoutSession(context.Background(), cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"})
	fmt.Println(err, len(box.Requests()), "requests,", len(box.Ledger()), "write")
	// Output: <nil> 2 requests, 1 write
}
