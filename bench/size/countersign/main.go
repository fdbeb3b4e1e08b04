// Command countersign is built, never run, to measure the size of a program that makes one CX Pay call.
package main

import (
	"context"
	"log"

	"github.com/countersign/countersign/providers/cxpay"
)

func main() {
	client, err := cxpay.FromEnv(cxpay.WithBaseURL("https://provider.example"))
	if err != nil {
		log.Fatal(err)
	}
	log.Println(client.CreateCheckoutSession(context.Background(), cxpay.CheckoutSessionRequest{Mode: "payment"}))
}
