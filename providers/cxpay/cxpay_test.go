package cxpay_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

var checkout = cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"}

func TestAHandWrittenPaymentDecodes(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.CXPay, "GetPaymentIntent", sandbox.Reply{Body: `{"id":"pi_1","object":"payment_intent","status":"not_yet_invented",
		"amount":9007199254740993,"currency":"EUR","metadata":{"cart":"c-7","items":2},"livemode":true,"created_at":"2026-01-15T09:00:00.000Z",
		"description":null,"last_payment_error":{"code":"declined","message":"No funds."},"added_later":{"a":[]}}`})
	got, err := box.CXPay().GetPaymentIntent(t.Context(), "pi_1")
	require.NoError(t, err)
	assert.Equal(t, time.Date(2026, 1, 15, 9, 0, 0, 0, time.UTC), got.CreatedAt.Time)
	assert.Equal(t, &cxpay.PaymentIntent{
		ID: "pi_1", Object: "payment_intent", Status: "not_yet_invented", Amount: 9007199254740993, Currency: "EUR", Livemode: true,
		Metadata: map[string]string{"cart": "c-7", "items": "2"}, CreatedAt: got.CreatedAt,
		LastPaymentError: &cxpay.PaymentError{Code: "declined", Message: "No funds."},
	}, got)
}

func TestErrors(t *testing.T) {
	box := sandbox.Start(t)
	const body = `{"error":{"type":"VALIDATION","code":"AMOUNT_TOO_LARGE","message":"Too much.","correlationId":"c-1"}}`
	for _, status := range []int{400, 200} {
		box.Script(sandbox.CXPay, "CreateCheckoutSession", sandbox.Reply{Status: status, Body: body})
		_, err := box.CXPay().CreateCheckoutSession(t.Context(), checkout)
		require.ErrorContains(t, err, "AMOUNT_TOO_LARGE: Too much. (request id c-1)")
		require.NotErrorIs(t, err, auth.ErrOutcomeUnknown)
		var detail *cxpay.APIError
		require.ErrorAs(t, err, &detail)
		assert.Equal(t, "VALIDATION", detail.Type)
	}
	box.Script(sandbox.CXPay, "GetMe", sandbox.Reply{Status: 403, Body: `{"message":"Forbidden"}`})
	_, err := box.CXPay().GetMe(t.Context())
	require.ErrorIs(t, err, auth.ErrAuthentication)
}

func TestA202IsAskedAgainWithTheSameKey(t *testing.T) {
	box := sandbox.Start(t)
	running := sandbox.Reply{Status: 202, Body: `{"id":"not a result"}`}
	box.Script(sandbox.CXPay, "CreateCheckoutSession", running, running, running)
	_, err := box.CXPay(cxpay.WithRetries(1)).CreateCheckoutSession(t.Context(), checkout)
	require.ErrorIs(t, err, auth.ErrOutcomeUnknown)

	key := clienttest.Failure(t, err).IdempotencyKey
	session, err := box.CXPay().CreateCheckoutSession(t.Context(), checkout, cxpay.WithIdempotencyKey(key))
	require.NoError(t, err)
	assert.Equal(t, box.Ledger()[0].ID, session.ID)
	require.Len(t, box.Requests(), 4)
	for _, seen := range box.Requests() {
		assert.Equal(t, key, seen.IdempotencyKey)
	}
}

// Pitfall: a zero value is confused with an absent one.
func TestFalseIsSentAndAbsentIsNot(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithSpecReplies())
	spy := clienttest.Watch(box)
	client := box.CXPay(cxpay.WithHTTPClient(spy.Client))
	_, err := client.UpdatePaymentLink(t.Context(), "plink_1", cxpay.PaymentLinkUpdate{Active: false})
	require.NoError(t, err)
	_, err = client.RefundPaymentIntent(t.Context(), "pi_1", cxpay.RefundRequest{})
	require.NoError(t, err)
	_, err = client.ListPaymentIntents(t.Context(), &cxpay.ListPaymentIntentsParams{Cursor: new("")})
	require.NoError(t, err)
	assert.Equal(t, []string{`{"active":false}`, `{}`, ""}, spy.Bodies())
	assert.Equal(t, []string{"", "", ""}, spy.Queries())
}

func TestPaging(t *testing.T) {
	const first = `{"data":[{"id":"1"}],"next_cursor":"x+y/z="}`
	for name, test := range map[string]struct {
		pages []string
		items int
		err   error
	}{
		"to a null cursor":      {[]string{first, `{"data":[{"id":"2"}],"next_cursor":null}`}, 2, nil},
		"past an empty page":    {[]string{first, `{"data":[],"next_cursor":"b"}`, `{"data":[{"id":"2"}]}`}, 2, nil},
		"a cursor comes back":   {[]string{first, `{"data":[{"id":"2"}],"next_cursor":"b"}`, `{"data":[],"next_cursor":"x+y/z="}`}, 2, auth.ErrRepeatingPage},
		"the cursor is ignored": {[]string{first, first}, 1, auth.ErrRepeatingPage},
		"more, but no cursor":   {[]string{first, `{"data":[],"has_more":true}`}, 1, auth.ErrUndecodable},
	} {
		box := sandbox.Start(t)
		spy := clienttest.Watch(box)
		box.Script(sandbox.CXPay, "ListPaymentIntents", clienttest.Replies(test.pages...)...)
		items, err := clienttest.Collect(box.CXPay(cxpay.WithHTTPClient(spy.Client)).AllPaymentIntents(t.Context(), &cxpay.ListPaymentIntentsParams{Limit: new(1)}))
		require.ErrorIs(t, err, test.err, name)
		assert.Len(t, items, test.items, name)
		require.Len(t, spy.Queries(), len(test.pages), name)
		assert.Equal(t, "limit=1&cursor=x%2By%2Fz%3D", spy.Queries()[1])
	}
}

func TestAnIteratorFetchesNoPageAhead(t *testing.T) {
	box := sandbox.Start(t)
	client := box.CXPay()
	for range 3 {
		_, err := client.CreateCheckoutSession(t.Context(), checkout)
		require.NoError(t, err)
	}
	all := client.AllPaymentIntents(t.Context(), &cxpay.ListPaymentIntentsParams{Limit: new(2)})
	for _, err := range all {
		require.NoError(t, err)
		break
	}
	assert.Len(t, box.Requests(), 4)
	items, err := clienttest.Collect(all)
	require.NoError(t, err)
	assert.Len(t, items, 3, "it starts from the first page each time")
}
