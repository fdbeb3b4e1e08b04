package wundertrading_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/dev/clienttest"
	wt "github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/sandbox"
)

func TestABestBidAskOrderAlwaysHasItsSettings(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	client := box.WunderTrading(wt.WithHTTPClient(spy.Client))
	sent := func(edit func(*wt.TradeRequest)) string {
		request := wt.TradeRequest{
			ExchangeCode: "BINANCE", PairCode: "BTCUSDT", ProfilesCodes: []string{"p1"}, Side: wt.SideLong,
			OrderType: wt.OrderTypeMarket, AmountPerTrade: wt.MustDecimal("10"), AmountPerTradeType: wt.AmountTypeQuote,
		}
		edit(&request)
		box.Script(sandbox.WunderTrading, "CreateTrade", sandbox.Reply{Body: `{"code":200,"result":{"tradesDetails":[{"strategyId":"s1"}]}}`})
		_, err := client.CreateTrade(t.Context(), request)
		require.NoError(t, err)
		return spy.Bodies()[len(spy.Bodies())-1]
	}
	exit := new(wt.ExitOrderTypeBestBidAskLimit)
	assert.NotContains(t, sent(func(*wt.TradeRequest) {}), "TypeSettings")
	assert.Contains(t, sent(func(r *wt.TradeRequest) { r.OrderType = wt.OrderTypeBestBidAskLimit }), `"orderTypeSettings":null`)
	assert.Contains(t, sent(func(r *wt.TradeRequest) { r.TakeProfitOrderType = exit }), `"takeProfitOrderTypeSettings":null`)
	assert.Contains(t, sent(func(r *wt.TradeRequest) { r.StopLossOrderType = exit }), `"stopLossOrderTypeSettings":null`)
	assert.Contains(t, sent(func(r *wt.TradeRequest) {
		r.OrderType, r.OrderTypeSettings = wt.OrderTypeBestBidAskLimit, wt.Set(wt.EntrySettings{})
	}), `"orderTypeSettings":{`)
}
