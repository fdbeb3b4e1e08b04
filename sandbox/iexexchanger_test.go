package sandbox_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	ix "github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

func TestEachSelectorFindsItsRoute(t *testing.T) {
	client, ctx := sandbox.Start(t).IEXExchanger(), t.Context()
	btc, usdt := new(int64(3)), new(int64(4))
	for _, request := range []ix.OrderRequest{
		{DirectionID: new(int64(2))}, {From: new("BTC"), To: new("USDT")}, {From: new("btc"), To: new("USDTERC20")},
		{FromCurrencyID: btc, ToCurrencyID: usdt}, {IncomePaymentSystem: btc, OutcomePaymentSystem: usdt},
	} {
		request.Amount, request.OutcomeAccount = ix.MustDecimal("2"), "wallet"
		order := must(client.CreateOrder(ctx, request))(t)
		assert.Equal(t, "BTC USDT 130001.00", order.Currencies.From.Code+" "+order.Currencies.To.Code+" "+order.Amounts.Receive.String())
	}
	assert.EqualValues(t, 2, must(client.FindRouteDetails(ctx, &ix.FindRouteDetailsParams{From: new("BTC"), To: new("USDT")}))(t).Route.ID)
	assert.EqualValues(t, 1, must(client.GetPairDetails(ctx, 1, 2))(t).Snapshot.RouteID)
	assert.Equal(t, "outcome_account", must(client.GetRouteCapabilities(ctx, 2))(t).Fields[0].Name)
	_, err := client.GetRoute(ctx, 25)
	require.ErrorIs(t, err, auth.ErrNotFound)

	_, err = client.CreateQuote(ctx, ix.QuoteRequest{From: new("RUB"), To: new("BTC"), Amount: ix.MustDecimal("1")})
	require.ErrorContains(t, err, "no route joins that pair")
	var reply auth.Reply
	must(client.CreateQuote(ctx, ix.QuoteRequest{RouteID: new(int64(25)), Amount: ix.MustDecimal("1")}, ix.WithReply(&reply)))(t)
	assert.Equal(t, "route_id", reply.Header.Get("X-Countersign-Ignored"))
}

func TestExchangerListsAreFilteredAndSorted(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client := box.IEXExchanger()
	for _, request := range []ix.OrderRequest{
		{RouteID: new(int64(1)), Amount: ix.MustDecimal("100"), Email: new("a@example.com"), IncomeAccount: "in"},
		{RouteID: new(int64(2)), Amount: ix.MustDecimal("0.5"), ToRequisite: "out"},
		{RouteID: new(int64(1)), Amount: ix.MustDecimal("20")},
	} {
		must(client.CreateOrder(ctx, request))(t)
	}
	require.NoError(t, box.Complete(ctx, sandbox.IEXExchanger, "3"))
	day := func(offset int) string { return time.Now().UTC().AddDate(0, 0, offset).Format(time.DateOnly) }

	const orders, routes, systems = "/private/orders?", "/private/exchange/routes?", "/private/exchange/payment-systems?"
	for target, want := range map[string][]int{
		orders + "filter[id]=2": {2}, orders + "filter[public_id]=1000000003": {3}, orders + "filter[tracking_id]=1": {},
		orders + "filter[email]=a@example.com": {1}, orders + "filter[from_requisite]=in": {1}, orders + "filter[to_requisite]=out": {2},
		orders + "filter[currency]=RUB&filter[status]=paid,created": {1}, orders + "filter[amount_min]=0.50&filter[amount_max]=20": {2, 3},
		orders + "filter[created_from]=" + day(-1) + "&filter[created_to]=" + day(0): {1, 2, 3}, orders + "filter[created_from]=" + day(1): {},
		orders + "filter[created_to]=2020-01-01T00:00:00Z": {}, orders + "sort=-created_at&per_page=2": {3, 2}, orders + "sort=status,amount_in": {3, 2, 1},
		routes + "filter[from]=BTC": {2}, routes + "filter[to_currency_id]=2": {1}, routes + "filter[status]=active&sort=-id": {2, 1},
		systems + "filter[side]=give": {1, 3}, systems + "filter[currency_code]=USDT&filter[network]=ERC20": {4}, systems + "filter[from_currency_id]=1": {2},
	} {
		reply := must(client.Call(ctx, "GET", target, nil))(t)
		var list struct{ Result []struct{ ID int } }
		require.NoError(t, json.Unmarshal(reply.Body, &list))
		assert.Equal(t, want, each(list.Result, func(item struct{ ID int }) int { return item.ID }), target)
		assert.Empty(t, reply.Header.Get("X-Countersign-Ignored"), target)
	}
	assert.Equal(t, "filter[status_id], sort", must(client.Call(ctx, "GET", orders+"filter[status_id]=4&sort=colour", nil))(t).Header.Get("X-Countersign-Ignored"))
	_, err := client.Call(ctx, "GET", orders+"filter[created_from]=yesterday", nil)
	require.ErrorContains(t, err, "filter[created_from]")
}

func TestEveryExchangerErrorHasACodeAndDetails(t *testing.T) {
	box := sandbox.Start(t)
	box.Inject(sandbox.IEXExchanger, "GetOrderActions", sandbox.FailBefore, sandbox.RateLimit)
	for _, code := range []string{"server_error", "rate_limit_exceeded", "not_found"} {
		_, err := box.IEXExchanger(ix.WithRetries(0)).GetOrderActions(t.Context(), "absent")
		assert.Equal(t, code, clienttest.Failure(t, err).Code)
		var described *ix.APIError
		require.ErrorAs(t, err, &described)
		assert.JSONEq(t, "{}", string(described.Details))
	}
}

func TestAPairBesideARouteIDIsUsedOrNamed(t *testing.T) {
	client, ctx := sandbox.Start(t).IEXExchanger(), t.Context()
	var reply auth.Reply
	for id, want := range map[int64]string{1: "80.25 from, to", 2: "65000.50 ", 25: "65000.50 route_id"} {
		priced := must(client.CreateQuote(ctx, ix.QuoteRequest{RouteID: &id, From: new("BTC"), To: new("USDT"), Amount: ix.MustDecimal("1")}, ix.WithReply(&reply)))(t)
		assert.Equal(t, want, priced.Quote.Amounts.Receive.String()+" "+reply.Header.Get("X-Countersign-Ignored"))
	}
	must(client.FindRouteDetails(ctx, &ix.FindRouteDetailsParams{RouteID: new(int64(1)), FromCurrencyID: new(int64(3))}, ix.WithReply(&reply)))(t)
	assert.Equal(t, "from_currency_id", reply.Header.Get("X-Countersign-Ignored"))
}
