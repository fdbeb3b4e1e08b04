package wundertrading_test

import (
	"context"
	"fmt"
	"log"

	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/sandbox"
)

// A trade, its close and its orders.
func Example() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	client := box.WunderTrading() // in production, wundertrading.FromEnv()

	profiles, err := client.ListAPIProfiles(ctx, nil)
	if err != nil {
		log.Fatal(err)
	}
	profile := profiles.Items[0]
	opened, err := client.CreateTrade(ctx, wundertrading.TradeRequest{
		ExchangeCode: profile.Exchange.Code, PairCode: "BTCUSDT", ProfilesCodes: []string{profile.Code},
		Side: wundertrading.SideLong, OrderType: wundertrading.OrderTypeMarket,
		AmountPerTrade: wundertrading.MustDecimal("0.00125"), AmountPerTradeType: wundertrading.AmountTypeBase,
	})
	if err != nil {
		log.Fatal(err)
	}
	id := opened.TradesDetails[0].StrategyID
	if _, err := client.CloseStrategy(ctx, id); err != nil {
		log.Fatal(err)
	}

	strategy, err := client.GetStrategy(ctx, id)
	if err != nil {
		log.Fatal(err)
	}
	for order, err := range client.AllStrategyOrders(ctx, strategy.ProfileStrategies[0].ProfileStrategyID, nil) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(order.OrderGroup, order.Amount)
	}
	// Output:
	// entry 0.00125
	// exit 0.00125
}
