package iexexchanger

import (
	"context"
	"errors"

	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/rest"
)

// open returns a reply's result. The contract wraps many results in a member that the guides leave out.
func open(body []byte, member string) ([]byte, error) {
	result := jsonx.Lookup(body, "result")
	if result == nil {
		if jsonx.Member(body, "state") == nil {
			return nil, errors.New("it is no JSON envelope with a state: check the base URL, and that the installation has API v3")
		}
		return []byte("null"), nil
	}
	if member != "" {
		if wrapped := jsonx.Lookup(result, member); wrapped != nil {
			return wrapped, nil
		}
	}
	return result, nil
}

// sendQuote accepts no reply without a price.
func sendQuote(ctx context.Context, c *rest.Client, r rest.Request, body QuoteRequest, opts []CallOption) (*QuoteResult, error) {
	rest.SetJSON(&r, &body)
	result, reply, err := rest.Fetch[QuoteResult](ctx, c, &r, opts)
	if err == nil && !result.Quote.Amounts.Receive.IsSet() && !result.Quote.Rate.Value.IsSet() {
		return nil, c.Undecodable(r.Operation, reply, errors.New("the quote has neither a rate nor an amount to receive"))
	}
	return result, err
}

// sendPreflight accepts no reply without a verdict, which would read as a refusal.
func sendPreflight(ctx context.Context, c *rest.Client, r rest.Request, body PreflightRequest, opts []CallOption) (*Preflight, error) {
	rest.SetJSON(&r, &body)
	result, reply, err := rest.Fetch[Preflight](ctx, c, &r, opts)
	if err != nil || result.Allowed || result.CanCreateOrder {
		return result, err
	}
	if raw, _ := open(reply.Body, r.Member); jsonx.Member(raw, "can_create_order") == nil && jsonx.Member(raw, "allowed") == nil {
		return nil, c.Undecodable(r.Operation, reply, errors.New("the preflight has no verdict"))
	}
	return result, nil
}

// sendStatus also reads the status that the contract puts beside the order, and accepts no reply without one.
func sendStatus(ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption) (*Order, error) {
	order, reply, err := rest.Fetch[Order](ctx, c, &r, opts)
	if err != nil || order.Status.Key != "" {
		return order, err
	}
	var beside Order
	if rest.Decode(c, jsonx.Member(reply.Body, "result"), &beside) != nil || beside.Status.Key == "" {
		return nil, c.Undecodable(r.Operation, reply, errors.New("the order has no status"))
	}
	beside.Status.IsFinal = beside.Status.IsFinal || order.Status.IsFinal
	order.Status = beside.Status
	return order, nil
}
