package sandbox_test

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	wt "github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/sandbox"
)

func TestAStrategyReadsBackItsExits(t *testing.T) {
	client, ctx := sandbox.Start(t).WunderTrading(), t.Context()
	request := trade()
	request.ExtraOrderCount, request.StopLoss = new(3), wt.MustDecimal("0.040")
	request.TrailingStopActivation, request.TrailingStopExecute = wt.MustDecimal("0.02"), wt.MustDecimal("0.01")
	request.TakeProfits = []wt.TakeProfit{{Portfolio: wt.MustDecimal("1"), PriceDeviation: wt.MustDecimal("0.05")}}
	id := must(client.CreateTrade(ctx, request))(t).TradesDetails[0].StrategyID
	exits := func() string {
		s := must(client.GetStrategy(ctx, id))(t)
		return fmt.Sprintf("%s stop=%s trail=%s/%s %s", s.StrategyGroupType, s.StopLoss, s.TrailingStopActivation, s.TrailingStopExecute, s.TakeProfits)
	}
	assert.Equal(t, `dca stop=0.040 trail=0.02/0.01 [{"portfolio":1,"priceDeviation":0.05}]`, exits())

	must(client.EditStrategy(ctx, id, wt.StrategyEdit{StopLossPrice: wt.Set(wt.MustDecimal("60000.10")), TrailingStopExecute: wt.Null[wt.Decimal]()}))(t)
	assert.Equal(t, `dca stop=60000.10 trail=0.02/ [{"portfolio":1,"priceDeviation":0.05}]`, exits())
	must(client.EditStrategy(ctx, id, wt.StrategyEdit{TakeProfits: []wt.TakeProfitLevel{{Price: wt.MustDecimal("70000"), Portfolio: wt.MustDecimal("1")}}}))(t)
	assert.Equal(t, `dca stop=60000.10 trail=0.02/ [{"portfolio":1,"price":70000}]`, exits())
	must(client.EditStrategy(ctx, id, wt.StrategyEdit{TakeProfits: []wt.TakeProfitLevel{}}))(t)
	assert.Equal(t, `dca stop=60000.10 trail=0.02/ []`, exits())

	id = must(client.CreateTrade(ctx, trade()))(t).TradesDetails[0].StrategyID
	assert.Equal(t, `classic stop= trail=/ []`, exits())
}

func TestTradingListsAreFiltered(t *testing.T) {
	client, ctx := sandbox.Start(t).WunderTrading(), t.Context()
	other := trade()
	other.ExchangeCode, other.ProfilesCodes = "KRAKEN", []string{"a", "b"}
	must(client.CreateTrade(ctx, trade()))(t)
	must(client.CreateTrade(ctx, other))(t)
	must(client.CloseStrategy(ctx, must(client.CreateTrade(ctx, other))(t).TradesDetails[0].StrategyID))(t)

	for target, want := range map[string]int{
		"strategies/live": 2, "strategies/live?exchanges=KRAKEN": 1, "strategies/live?exchanges=KRAKEN,BINANCE": 2, "strategies/live?apiProfiles=b,c": 1,
		"strategies/live?statuses=new": 0, "strategies/history?exchanges=BINANCE": 0, "strategies/history?statuses=panic_exited&apiProfiles=a": 1,
		"api_profiles?exchanges=BINANCE&statuses=active": 1, "api_profiles?exchanges=KRAKEN": 0, "api_profiles?apiProfiles=a": 0, "api_profiles?statuses=error": 0,
	} {
		reply := must(client.Call(ctx, "GET", "/open_api/"+target, nil))(t)
		assert.Contains(t, string(reply.Body), fmt.Sprintf(`"total":%d}`, want), target)
	}
	assert.Len(t, must(client.ListMarkets(ctx, &wt.ListMarketsParams{Exchanges: []string{"BINANCE"}}))(t)["BINANCE"], 1)
	assert.Empty(t, must(client.ListMarkets(ctx, &wt.ListMarketsParams{Exchanges: []string{"KRAKEN"}}))(t))
}

func TestTradingRepliesCarryTheRateLimit(t *testing.T) {
	client, ctx := sandbox.Start(t).WunderTrading(), t.Context()
	var reply auth.Reply
	must(client.ListStrategyHistory(ctx, nil, wt.WithReply(&reply)))(t)
	assert.Equal(t, "1200 1190", reply.Header.Get("RateLimit-Limit")+" "+reply.Header.Get("RateLimit-Remaining"))
	assert.WithinDuration(t, time.Now(), time.UnixMilli(must(strconv.ParseInt(reply.Header.Get("RateLimit-Reset"), 10, 64))(t)), time.Minute)

	_, err := client.GetStrategy(ctx, "absent", wt.WithReply(&reply))
	require.ErrorIs(t, err, auth.ErrNotFound)
	assert.Equal(t, "1189", reply.Header.Get("RateLimit-Remaining"))
}

func TestOrdersAreListedByProfileStrategyAlone(t *testing.T) {
	client, ctx := sandbox.Start(t).WunderTrading(), t.Context()
	waiting := trade()
	waiting.OrderType, waiting.Price, waiting.TimeToLive = wt.OrderTypeLimit, wt.MustDecimal("60000"), new(5)
	opened := must(client.GetStrategy(ctx, must(client.CreateTrade(ctx, waiting))(t).TradesDetails[0].StrategyID))(t)
	assert.Empty(t, must(client.ListStrategyOrders(ctx, opened.ProfileStrategies[0].ProfileStrategyID, nil))(t).Items)
	require.ErrorIs(t, failure(client.ListStrategyOrders(ctx, opened.StrategyID, nil)), auth.ErrNotFound)
}
