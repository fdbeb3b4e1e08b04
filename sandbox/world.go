package sandbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/countersign/countersign/sandbox/internal/standin"
	"github.com/countersign/countersign/value"
)

var errDelivery = errors.New("sandbox: delivering the webhook")

// Complete does what the world outside the API would do when all goes well: a customer pays, a bank sends the money,
// a solver finds a plan. It then delivers the webhook that follows, if there is a URL for it.
// What has ended already stays as it is.
//
// The id is the provider's own, of a payment, an order, a transaction, a trade or a task. docs/sandbox.md lists them.
func (s *Server) Complete(ctx context.Context, provider Provider, id string) error {
	if err := s.settle(ctx, provider, id, true); !errors.Is(err, standin.ErrEnded) {
		return err
	}
	return nil
}

// Fail is Complete for when it goes badly: a payment is declined, a pay-out denied, an order rejected, a plan fails.
// If the thing has ended already it returns an error, since the test would not meet the failure that it asked for.
func (s *Server) Fail(ctx context.Context, provider Provider, id string) error {
	return s.settle(ctx, provider, id, false)
}

func (s *Server) settle(ctx context.Context, provider Provider, id string, succeeds bool) error {
	svc, err := s.service(provider)
	if err != nil {
		return err
	}
	if svc.Settle == nil {
		return fmt.Errorf("sandbox: %s %q: %w", provider, id, standin.ErrUnknownID)
	}
	svc.mu.Lock()
	events, err := svc.Settle(id, succeeds, s.now())
	standing := svc.webhookURL
	svc.mu.Unlock()
	if err != nil {
		return fmt.Errorf("sandbox: %s %q: %w", provider, id, err)
	}
	for _, event := range events {
		if !isLoopbackURL(event.URL) {
			event.URL = "" // a program under test may well name its production URL
		}
		if event.URL = cmp.Or(event.URL, standing); event.URL != "" {
			if err := s.send(ctx, provider, event); err != nil {
				return fmt.Errorf("%w: %w", errDelivery, err)
			}
		}
	}
	return nil
}

// SetBalance replaces the merchant's balance, from which pay-outs are made, with a decimal such as "250000.00".
// It returns an error for a provider that keeps none.
func (s *Server) SetBalance(provider Provider, amount string) error {
	svc, err := s.service(provider)
	if err != nil {
		return err
	}
	if svc.SetBalance == nil {
		return fmt.Errorf("sandbox: %s keeps no balance", provider)
	}
	balance, err := value.ParseDecimalNumber(amount)
	if err != nil || balance.Decimal().IsNegative() {
		return fmt.Errorf("sandbox: the balance must be a decimal of zero or more, such as 250000.00, not %q", amount)
	}
	svc.mu.Lock()
	defer svc.mu.Unlock()
	svc.SetBalance(balance.Decimal())
	return nil
}
