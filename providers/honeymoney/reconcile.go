package honeymoney

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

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

// payInMethods gives each kind of pay-in its payment method.
var payInMethods = map[string]string{
	"CreateCardPayIn": "card", "CreateSBPPayIn": "sbp", "CreateAccountPayIn": "account", "CreateCrossBorderPayIn": "crossborder",
}

func sendPayIn[T any](ctx context.Context, c *rest.Client, r rest.Request, body PayInRequest, opts []CallOption) (*T, error) {
	ref := rest.NewReference(&body.ExtID)
	rest.SetJSON(&r, &body)
	return reconcile[T](ctx, c, r, opts, ref, terms{
		currency: body.Currency, kind: TransactionTypeDeposit, method: payInMethods[r.Operation.Name], amount: body.Amount,
	})
}

func sendTPayPayIn(ctx context.Context, c *rest.Client, r rest.Request, body TPayPayInRequest, opts []CallOption) (*TPayPayIn, error) {
	ref := rest.NewReference(&body.ExtID)
	rest.SetJSON(&r, &body)
	return reconcile[TPayPayIn](ctx, c, r, opts, ref, terms{
		currency: body.Currency, kind: TransactionTypeDeposit, method: "tpay", amount: body.Amount,
		increment: *cmp.Or(body.MaxAmountIncrement, new(int64)),
	})
}

func sendPayout(ctx context.Context, c *rest.Client, r rest.Request, body PayoutRequest, opts []CallOption) (*Payout, error) {
	ref := rest.NewReference(&body.ExtID)
	rest.SetJSON(&r, &body)
	w := terms{
		currency: body.Currency, kind: TransactionTypeWithdrawal, amount: body.Amount,
		card: string(body.CardNumber), phone: *cmp.Or(body.PhoneNumber, new(string)),
	}
	if w.card != "" && w.phone == "" {
		w.method = "card"
	} else if w.phone != "" && w.card == "" {
		w.method = "sbp"
	}
	return reconcile[Payout](ctx, c, r, opts, ref, w)
}

// sendInvoice only puts the extId on an error: nothing says that an invoice can be looked up.
func sendInvoice(ctx context.Context, c *rest.Client, r rest.Request, body InvoiceRequest, opts []CallOption) (json.RawMessage, error) {
	ref := rest.NewReference(&body.ExtID)
	rest.SetJSON(&r, &body)
	result, err := rest.Reconcile[json.RawMessage](ctx, c, r, opts, ref, nil)
	if err != nil {
		return nil, err
	}
	return *result, nil
}

func reconcile[T any](ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption, ref rest.Reference, w terms) (*T, error) {
	return rest.Reconcile(ctx, c, r, opts, ref, func(extID string) (*T, error) {
		var reply Reply
		found, err := (&Client{c}).FindTransactions(ctx, extID, WithReply(&reply))
		if len(found) == 0 {
			return nil, err
		}
		transaction, err := w.pick(found, rest.Lost(&reply, "status"))
		if err != nil {
			return nil, err
		}
		// A result's fields have the names of a transaction's.
		data, err := json.Marshal(transaction)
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
