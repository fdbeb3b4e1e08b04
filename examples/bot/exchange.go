package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/iexexchanger"
)

// An exchanger is the part of *iexexchanger.Client that the bot uses, so that a test can put its own in its place.
type exchanger interface {
	CreateQuote(context.Context, iexexchanger.QuoteRequest, ...iexexchanger.CallOption) (*iexexchanger.QuoteResult, error)
	CreateOrder(context.Context, iexexchanger.OrderRequest, ...iexexchanger.CallOption) (*iexexchanger.Order, error)
	WaitForOrder(context.Context, string, ...iexexchanger.CallOption) (*iexexchanger.Order, error)
}

type deal struct {
	key, from, to string
	amount, least iexexchanger.Decimal
	account       iexexchanger.Secret
}

var (
	errPoorRate   = errors.New("the rate is too poor")
	errTryLater   = errors.New("the exchanger is busy: nothing was ordered, so try later")
	errNotPaidOut = errors.New("the order ended without a pay-out")
)

// exchange orders at the quoted rate, and returns the order's tracking id.
func exchange(ctx context.Context, client exchanger, d deal) (string, error) {
	priced, err := client.CreateQuote(ctx, iexexchanger.QuoteRequest{From: &d.from, To: &d.to, Amount: d.amount})
	if errors.Is(err, auth.ErrRateLimited) {
		return "", errTryLater
	} else if err != nil {
		return "", err
	}
	if receive := priced.Quote.Amounts.Receive; receive.Decimal().LessThan(d.least.Decimal()) {
		return "", fmt.Errorf("%w: %s %s would give %s %s", errPoorRate, d.amount, d.from, receive, d.to)
	}
	// The client repeats this call under the key if its reply is lost. A second run has another snapshot, so with
	// the same key it is refused as a conflict, and still makes no second order.
	order, err := client.CreateOrder(ctx, iexexchanger.OrderRequest{
		From: &d.from, To: &d.to, Amount: d.amount, OutcomeAccount: d.account, Snapshot: priced.Snapshot,
	}, iexexchanger.WithIdempotencyKey(d.key))
	if err != nil {
		return "", err
	}
	return order.TrackingID, nil
}

func awaitPayout(ctx context.Context, client exchanger, trackingID string) (string, error) {
	order, err := client.WaitForOrder(ctx, trackingID)
	if err != nil {
		return "", err
	}
	if order.Status.Key != "completed" { // a final status need not be a good one
		return "", fmt.Errorf("%w: it is %s", errNotPaidOut, order.Status.Key)
	}
	return fmt.Sprintf("received %s %s", order.Amounts.Receive, order.Currencies.To.Code), nil
}
