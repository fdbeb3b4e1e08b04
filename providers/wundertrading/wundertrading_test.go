package wundertrading_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	wt "github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/sandbox"
)

func TestAHandWrittenStrategyDecodes(t *testing.T) {
	box := sandbox.Start(t)
	for _, test := range []struct {
		rest string
		want wt.PairSymbols
	}{
		{`"exchange":{"code":"BINANCE"},"pairSymbols":{"base":"SOL","quote":"USDC"},"pairType":"spot"`, wt.PairSymbols{Base: "SOL", Quote: "USDC"}},
		{`"exchange":{"code":"BINANCE","name":"B"},"pairSymbols":{"ref":"SOL","base":"USDC"},"pairType":"spot"`, wt.PairSymbols{Ref: "SOL", Base: "USDC"}},
		{`"exchange":{"code":"BINANCE","pairSymbols":{"base":"SOL","quote":"USDC"},"pairType":"spot"}`, wt.PairSymbols{Base: "SOL", Quote: "USDC"}},
	} {
		box.Script(sandbox.WunderTrading, "GetStrategy", sandbox.Reply{Body: `{"strategyId":"s1","clientId":null,"status":"paused","type":true,
			"price":0.000000000000000001,"lastPrice":null,"totalEntryVolume":13107201,"createdAt":"2026-01-15T12:00:00+03:00","paperTrading":true,
			"profileStrategies":[{"profileStrategyId":"p1","issues":[],"buyOrders":null,"profitLoss":-1.5e-7}],` + test.rest + `}`})
		got, err := box.WunderTrading().GetStrategy(t.Context(), "s1")
		require.NoError(t, err)
		assert.Equal(t, test.want, got.PairSymbols)
		assert.EqualValues(t, "spot", got.PairType)
		assert.EqualValues(t, "paused", got.Status)
		assert.True(t, got.Type)
		assert.Equal(t, "0.000000000000000001", got.Price.String())
		assert.False(t, got.LastPrice.IsSet())
		assert.Equal(t, 9, got.CreatedAt.UTC().Hour())
		assert.Equal(t, "-0.00000015", got.ProfileStrategies[0].ProfitLoss.String())
		assert.JSONEq(t, "true", string(got.Extra["paperTrading"]))
	}
}

// Pitfall: an unset nullable field is sent as null, and clears it.
func TestAnEditTellsAbsentNullAndEmptyApart(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithSpecReplies())
	spy := clienttest.Watch(box)
	for _, edit := range []wt.StrategyEdit{
		{ReduceOnly: new(false)},
		{TakeProfits: []wt.TakeProfitLevel{}, TrailingStopExecute: wt.Null[wt.Decimal](), StopLossPrice: wt.Set(wt.MustDecimal("0"))},
	} {
		_, err := box.WunderTrading(wt.WithHTTPClient(spy.Client)).EditStrategy(t.Context(), "s1", edit)
		require.NoError(t, err)
	}
	assert.Equal(t, []string{`{"reduceOnly":false}`, `{"stopLossPrice":0,"takeProfits":[],"trailingStopExecute":null}`}, spy.Bodies())
}

// Pitfall: a list's separator is escaped like a comma inside an item.
func TestListsKeepLiteralCommasWithAndWithoutAWindow(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	for i, window := range []string{"60000", ""} {
		opts := []wt.Option{wt.WithHTTPClient(spy.Client), wt.WithRecvWindow(0)}[:i+1]
		_, err := box.WunderTrading(opts...).ListMarkets(t.Context(), &wt.ListMarketsParams{Exchanges: []string{"BINANCE", "A,B C"}})
		require.NoError(t, err)
		assert.Equal(t, "exchanges=BINANCE,A%2CB%20C", spy.Queries()[i])
		assert.Equal(t, window, box.Requests()[i].Header.Get("X-Recv-Window"))
	}
}

func TestErrors(t *testing.T) {
	box := sandbox.Start(t)
	for want, reply := range map[string]sandbox.Reply{
		"401: Invalid signature": {Status: 401, Body: `{"code":401,"message":"Invalid signature"}`},
		"Bad; price: too low":    {Status: 400, Body: `{"code":400,"result":{"status":"x","message":"Bad","violations":[{"propertyPath":"price","message":"too low"}]}}`},
		"status is error":        {Status: 200, Body: `{"code":200,"result":{"code":"p1","status":"error"}}`},
	} {
		box.Script(sandbox.WunderTrading, "DeleteAPIProfile", reply)
		_, err := box.WunderTrading().DeleteAPIProfile(t.Context(), "p1")
		require.ErrorContains(t, err, want)
		require.ErrorAs(t, err, new(*wt.APIError))
		require.NotErrorIs(t, err, auth.ErrOutcomeUnknown)
	}
}

func TestPagingStopsAtTheLastCountedPage(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	box.Script(sandbox.WunderTrading, "ListStrategyOrders", clienttest.Replies(
		`{"items":[{"orderId":"1"}],"pagination":{"page":1,"limit":1,"total":2,"pages":2}}`,
		`{"items":[{"orderId":"2"}],"pagination":{"page":2,"limit":1,"total":2,"pages":2}}`)...)
	orders, err := clienttest.Collect(box.WunderTrading(wt.WithHTTPClient(spy.Client)).AllStrategyOrders(t.Context(), "p1", nil))
	require.NoError(t, err)
	assert.Len(t, orders, 2)
	assert.Equal(t, []string{"", "page=2"}, spy.Queries())
}

func TestTheDocumentedLimitsAreOnByDefault(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sent []time.Time
		client, err := wt.New(wt.Credentials{APIKey: "key", APISecret: "secret"}, wt.WithBaseURL("https://provider.example"),
			wt.WithHTTPClient(&http.Client{Transport: clienttest.Transport(func(*http.Request) (*http.Response, error) {
				sent = append(sent, time.Now())
				return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader("[]"))}, nil
			})}))
		require.NoError(t, err)
		for range 1500 {
			_, err := client.ListExchanges(t.Context())
			require.NoError(t, err)
		}
		for limit, window := range map[int]time.Duration{400: 10 * time.Second, 1200: time.Minute} {
			for i := range len(sent) - limit {
				require.GreaterOrEqual(t, sent[i+limit].Sub(sent[i]), window)
			}
		}
	})
}
