package honeymoney

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/rest"
)

// FindTransactions returns the transactions that have this extId; nothing says that there is at most one.
// Use it to finish after auth.ErrOutcomeUnknown. None does not prove that the write failed: it may yet appear.
func (c *Client) FindTransactions(ctx context.Context, extID string, opts ...CallOption) ([]Transaction, error) {
	page, listErr := c.ListTransactions(ctx, &ListTransactionsParams{ExtID: &extID}, opts...)
	if listErr == nil {
		// The server's filter may be loose, or ignored.
		if found := slices.DeleteFunc(page.Items, func(t Transaction) bool { return t.ExtID != extID }); len(found) > 0 {
			return found, nil
		}
	}
	// Neither endpoint is in the provider's documentation, so the second is asked if the first has nothing.
	states, err := c.GetTransactionStatuses(ctx, &GetTransactionStatusesParams{IDs: extID, IsExtID: new(true)}, opts...)
	if err != nil && (listErr != nil || !errors.Is(err, auth.ErrNotFound)) {
		return nil, err
	}
	found := []Transaction{}
	for _, state := range states {
		if state.ExtID != extID {
			continue
		}
		t, err := c.GetTransaction(ctx, state.ID, opts...)
		if err != nil {
			return nil, err
		}
		t.ExtID, t.Status = extID, state.Status
		found = append(found, *t)
	}
	return found, nil
}

// A write is what a transaction must agree with to be the one that was sent.
type write struct {
	extID, currency string
	kind            TransactionType
	amount          Decimal
	increment       int64  // how much more the amount may be
	card, phone     string // of a pay-out
}

func sendPayIn[T any](ctx context.Context, c *rest.Client, r rest.Request, body PayInRequest, opts []CallOption) (*T, error) {
	ensureID(&body.ExtID)
	rest.SetJSON(&r, &body)
	return reconcile[T](ctx, c, r, opts, write{extID: body.ExtID, currency: body.Currency, kind: TransactionTypeDeposit, amount: body.Amount})
}

func sendTPayPayIn(ctx context.Context, c *rest.Client, r rest.Request, body TPayPayInRequest, opts []CallOption) (*TPayPayIn, error) {
	ensureID(&body.ExtID)
	rest.SetJSON(&r, &body)
	return reconcile[TPayPayIn](ctx, c, r, opts, write{
		extID: body.ExtID, currency: body.Currency, kind: TransactionTypeDeposit, amount: body.Amount,
		increment: *cmp.Or(body.MaxAmountIncrement, new(int64)),
	})
}

func sendPayout(ctx context.Context, c *rest.Client, r rest.Request, body PayoutRequest, opts []CallOption) (*Payout, error) {
	ensureID(&body.ExtID)
	rest.SetJSON(&r, &body)
	return reconcile[Payout](ctx, c, r, opts, write{
		extID: body.ExtID, currency: body.Currency, kind: TransactionTypeWithdrawal, amount: body.Amount,
		card: string(body.CardNumber), phone: *cmp.Or(body.PhoneNumber, new(string)),
	})
}

// sendInvoice only puts the extId on an error: nothing says that an invoice can be looked up.
func sendInvoice(ctx context.Context, c *rest.Client, r rest.Request, body InvoiceRequest, opts []CallOption) (json.RawMessage, error) {
	ensureID(&body.ExtID)
	rest.SetJSON(&r, &body)
	result, err := rest.Reconcile[json.RawMessage](ctx, c, r, opts, body.ExtID, nil)
	if err != nil {
		return nil, err
	}
	return *result, nil
}

func ensureID(extID *string) {
	if *extID == "" {
		*extID = auth.NewID()
	}
}

func reconcile[T any](ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption, w write) (*T, error) {
	return rest.Reconcile(ctx, c, r, opts, w.extID, func() (*T, error) {
		found, err := (&Client{c}).FindTransactions(ctx, w.extID)
		switch {
		case len(found) == 0:
			return nil, err
		case len(found) > 1:
			return nil, fmt.Errorf("%w: %d transactions have this extId", auth.ErrConflict, len(found))
		}
		if what := w.differsFrom(&found[0]); what != "" {
			return nil, fmt.Errorf("%w: transaction %d has this extId but another %s", auth.ErrConflict, found[0].ID, what)
		}
		// A result's fields have the names of a transaction's.
		data, err := json.Marshal(found[0])
		if err != nil {
			return nil, err
		}
		result := new(T)
		if err := rest.Decode(c, data, result); err != nil {
			return nil, err
		}
		return result, nil
	})
}

func (w *write) differsFrom(t *Transaction) string {
	raised := t.Amount.Decimal().Sub(w.amount.Decimal())
	knownKind := t.Type == TransactionTypeDeposit || t.Type == TransactionTypeWithdrawal // it can be a number of unknown meaning
	switch {
	case !t.Amount.IsSet(), raised.IsNegative(), raised.GreaterThan(decimal.NewFromInt(w.increment)):
		return "amount"
	case t.Currency != "" && !strings.EqualFold(t.Currency, w.currency):
		return "currency"
	case knownKind && t.Type != w.kind:
		return "type"
	case endsDiffer(t.CardNumber, w.card), endsDiffer(t.PhoneNumber, w.phone):
		return "recipient"
	}
	return ""
}

// endsDiffer compares the last four digits, since a reply may mask or reformat the rest.
func endsDiffer(a, b string) bool {
	end := func(s string) string {
		s = strings.NewReplacer(" ", "", "-", "").Replace(s)
		if s = s[max(0, len(s)-4):]; len(s) < 4 || strings.Trim(s, "0123456789") != "" {
			return ""
		}
		return s
	}
	a, b = end(a), end(b)
	return a != "" && b != "" && a != b
}
