package iexexchanger_test

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	iex "github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

// Pitfall: brackets and awkward values are escaped one way and signed another.
func TestFiltersAndAmountsOnTheWire(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	client := box.IEXExchanger(iex.WithHTTPClient(spy.Client))
	_, err := client.ListOrders(t.Context(), &iex.ListOrdersParams{Email: new("a+b@я &.example"), AmountMin: &amount})
	require.NoError(t, err)
	assert.Equal(t, "filter%5Bemail%5D=a%2Bb%40%D1%8F%20%26.example&filter%5Bamount_min%5D=131072.01", spy.Queries()[0])

	_, err = client.CreateQuote(t.Context(), iex.QuoteRequest{RouteID: route, Amount: amount})
	require.NoError(t, err)
	assert.JSONEq(t, `{"amount":"131072.01","route_id":25}`, spy.Bodies()[1])
}

func TestErrorsInBothShapes(t *testing.T) {
	box := sandbox.Start(t)
	const object = `"error":{"code":"validation_error","details":{"amount":["Too small."]}}`
	for _, reply := range []sandbox.Reply{
		{Status: 422, Body: `{"state":1,"message":"Invalid.","code":422,` + object + `,"meta":{"request_id":"r-1"}}`},
		{Status: 422, Body: `{"state":1,"message":"Invalid.","result":null,` + object + `}`, Header: http.Header{"X-Request-Id": {"r-1"}}},
		{Status: 200, Body: `{"state":1,"message":"Invalid.",` + object + `,"meta":{"request_id":"r-1"}}`},
	} {
		box.Script(sandbox.IEXExchanger, "CreateOrder", reply)
		_, err := box.IEXExchanger().CreateOrder(t.Context(), iex.OrderRequest{RouteID: route, Amount: amount})
		require.ErrorIs(t, err, auth.ErrValidation)
		require.ErrorContains(t, err, "validation_error: Invalid.; amount: Too small. (request id r-1)")
		var detail *iex.APIError
		require.ErrorAs(t, err, &detail)
		assert.Equal(t, map[string][]string{"amount": {"Too small."}}, detail.Fields)
	}
}

func TestASpentQuotaIsNotRetried(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.IEXExchanger, "ListRoutes",
		sandbox.Reply{Status: 429, Body: `{"state":1,"error":{"code":"rate_limit_exceeded"}}`},
		sandbox.Reply{Status: 429, Body: `{"state":1,"error":{"code":"quota_exceeded"}}`})
	_, err := box.IEXExchanger().ListRoutes(t.Context(), nil)
	require.ErrorIs(t, err, iex.ErrQuotaExceeded)
	require.ErrorIs(t, err, auth.ErrRateLimited)
	assert.Len(t, box.Requests(), 2)
}

func TestPublicCallsCarryNoCredential(t *testing.T) {
	box := sandbox.Start(t)
	_, err := box.IEXExchanger().Ping(t.Context())
	require.NoError(t, err)
	assert.Empty(t, box.Requests()[0].Header.Get("Authorization"))
}

func TestPaging(t *testing.T) {
	page := func(items, pagination string) string {
		return `{"state":0,"result":[` + items + `],"meta":{"request_id":"` + auth.NewID() + `","pagination":` + pagination + `}}`
	}
	const one, two = `{"id":1}`, `{"id":2}`
	for name, test := range map[string]struct {
		pages  []string
		second string
		items  int
		err    error
	}{
		"by has_more":  {[]string{page(one, `{"has_more":true}`), page(two, `{"has_more":false}`)}, "page=2", 2, nil},
		"by last_page": {[]string{page(one, `{"last_page":2}`), page(two, `{"last_page":2}`)}, "page=2", 2, nil},
		"by cursor":    {[]string{page(one, `{"mode":"cursor","next_cursor":"b"}`), page(two, `{"mode":"cursor","next_cursor":null}`)}, "cursor=b", 2, nil},
		"by length":    {[]string{page(one+","+two, `[]`), page(`{"id":3}`, `null`)}, "page=2", 3, nil},
		"page ignored": {[]string{page(one+","+two, `[]`), page(one+","+two, `[]`)}, "page=2", 2, auth.ErrRepeatingPage},
		"cursor stuck": {[]string{page(one, `{"next_cursor":"b"}`), page(two, `{"next_cursor":"b"}`)}, "cursor=b", 2, auth.ErrRepeatingPage},
	} {
		box := sandbox.Start(t)
		spy := clienttest.Watch(box)
		box.Script(sandbox.IEXExchanger, "ListReferrals", clienttest.Replies(test.pages...)...)
		items, err := clienttest.Collect(box.IEXExchanger(iex.WithHTTPClient(spy.Client)).AllReferrals(t.Context(), &iex.ListReferralsParams{PerPage: new(2)}))
		require.ErrorIs(t, err, test.err, name)
		assert.Len(t, items, test.items, name)
		assert.Equal(t, []string{"per_page=2", "per_page=2&" + test.second}, spy.Queries(), name)
	}
}

func TestWaitForOrder(t *testing.T) {
	box := sandbox.Start(t)
	const waiting = `{"state":0,"result":{"order":{"status":"processing","is_final":false}}}`
	box.Script(sandbox.IEXExchanger, "GetOrderStatus",
		clienttest.Replies(waiting, waiting, `{"state":0,"result":{"order":{"status":{"key":"rejected","is_final":true}}}}`, waiting)...)
	order, err := box.IEXExchanger().WaitForOrder(t.Context(), "T9")
	require.NoError(t, err)
	assert.Equal(t, "rejected", order.Status.Key)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = box.IEXExchanger(iex.WithAttemptHook(func(auth.Attempt) { cancel() })).WaitForOrder(ctx, "T9")
	require.ErrorIs(t, err, context.Canceled)
	assert.Len(t, box.Requests(), 4)
}
