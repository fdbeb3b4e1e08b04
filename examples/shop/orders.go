package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/honeymoney"
)

// An order is new, then paid, then passed on. Its amount is what arrived, as text so that no digit is lost.
const ordersTable = `CREATE TABLE IF NOT EXISTS orders (
	id TEXT PRIMARY KEY, pay_in INTEGER NOT NULL UNIQUE, state TEXT NOT NULL DEFAULT 'new', amount TEXT)`

// A shop has no code for recovery. Each write has a key made from its order, and after a crash is simply made again.
type shop struct {
	db          *sql.DB
	client      *honeymoney.Client
	sellerCard  honeymoney.Secret
	callbackURL string
}

// placeOrder tells the buyer where to pay. A repeat gets the same answer.
func (s *shop) placeOrder(r *http.Request) (string, error) {
	ctx, id := r.Context(), r.PathValue("id")
	amount, err := honeymoney.ParseDecimal(r.FormValue("amount"))
	if err != nil {
		return "", fmt.Errorf("%w: amount: %w", auth.ErrValidation, err)
	}
	payIn, err := s.client.CreateCardPayIn(ctx, honeymoney.PayInRequest{Amount: amount, Currency: "RUB", CallbackURL: &s.callbackURL},
		honeymoney.WithIdempotencyKey("payin-"+id))
	if err != nil {
		return "", err
	}
	if _, err := s.db.ExecContext(ctx, `INSERT INTO orders (id, pay_in) VALUES (?, ?) ON CONFLICT (id) DO NOTHING`, id, payIn.ID); err != nil {
		return "", err
	}
	return fmt.Sprintf("transaction %d: pay %s RUB to the card %s", payIn.ID, payIn.Amount, payIn.CardNumber), nil
}

func (s *shop) showOrder(r *http.Request) (state string, err error) {
	err = s.db.QueryRowContext(r.Context(), `SELECT state FROM orders WHERE id = ?`, r.PathValue("id")).Scan(&state)
	if errors.Is(err, sql.ErrNoRows) {
		err = auth.ErrNotFound
	}
	return state, err
}

// onCallback marks an order as paid. What a callback's signature covers is inferred, so a read confirms it.
func (s *shop) onCallback(ctx context.Context, event *honeymoney.Event) error {
	if event.Transaction == nil || event.Transaction.Status != honeymoney.TransactionStatusSuccessful {
		return nil
	}
	id := event.Transaction.ID
	states, err := s.client.GetTransactionStatuses(ctx, &honeymoney.GetTransactionStatusesParams{IDs: fmt.Sprint(id)})
	if err != nil {
		return err
	}
	if len(states) != 1 || states[0].ID != id || states[0].Status != honeymoney.TransactionStatusSuccessful || !states[0].Amount.IsSet() {
		return fmt.Errorf("a read does not confirm that transaction %d is paid", id) // so the callback comes again
	}
	_, err = s.db.ExecContext(ctx, `UPDATE orders SET state = 'paid', amount = ? WHERE pay_in = ? AND state = 'new'`, states[0].Amount, id)
	return err
}

// keepPayingOut is the shop's job queue. It tries each paid order until that is passed on.
func (s *shop) keepPayingOut(ctx context.Context) {
	for range time.Tick(time.Second) {
		paid, err := s.paidOrders(ctx)
		for id, amount := range paid {
			err = errors.Join(err, s.payOut(ctx, id, amount))
		}
		if err != nil {
			slog.Warn("paying out", "error", err)
		}
	}
}

func (s *shop) paidOrders(ctx context.Context) (map[string]honeymoney.Decimal, error) {
	rows, err := s.db.QueryContext(ctx, `SELECT id, amount FROM orders WHERE state = 'paid'`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	paid := map[string]honeymoney.Decimal{}
	for rows.Next() {
		var id string
		var amount honeymoney.Decimal
		if err := rows.Scan(&id, &amount); err != nil {
			return nil, err
		}
		paid[id] = amount
	}
	return paid, rows.Err()
}

// payOut orders the seller's pay-out. A real shop would also follow its status, since it can still be denied.
func (s *shop) payOut(ctx context.Context, id string, amount honeymoney.Decimal) error {
	_, err := s.client.CreatePayout(ctx, honeymoney.PayoutRequest{Amount: amount, Currency: "RUB", CardNumber: s.sellerCard},
		honeymoney.WithIdempotencyKey("payout-"+id))
	// ErrAccepted says that it happened but has no result, as when an operator has settled it as done.
	if err != nil && !errors.Is(err, auth.ErrAccepted) {
		return err
	}
	_, err = s.db.ExecContext(ctx, `UPDATE orders SET state = 'passed on' WHERE id = ?`, id)
	return err
}
