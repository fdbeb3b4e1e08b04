// Command stripe is built, never run, to measure the size of a program that makes one stripe-go call.
package main

import (
	"context"
	"log"

	"github.com/stripe/stripe-go/v85"
)

func main() {
	client := stripe.NewClient("key", stripe.WithBackends(stripe.NewBackendsWithConfig(&stripe.BackendConfig{URL: new("https://provider.example")})))
	log.Println(client.V1CheckoutSessions.Create(context.Background(), &stripe.CheckoutSessionCreateParams{Mode: new("payment")}))
}
