package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/countersign/countersign/providers/wundertrading"
)

var errNotOpen = errors.New("the trade is not open")

// openTrade returns the strategy's id. If the reply is lost, the client finds the trade by a clientId of its own making.
func openTrade(ctx context.Context, client *wundertrading.Client, pair string, amount wundertrading.Decimal) (string, error) {
	profile, err := paperProfile(ctx, client)
	if err != nil {
		return "", err
	}
	opened, err := client.CreateTrade(ctx, wundertrading.TradeRequest{
		ExchangeCode: profile.Exchange.Code, ProfilesCodes: []string{profile.Code}, PairCode: pair,
		Side: wundertrading.SideLong, OrderType: wundertrading.OrderTypeMarket, StopLoss: wundertrading.MustDecimal("0.04"),
		AmountPerTrade: amount, AmountPerTradeType: wundertrading.AmountTypeBase,
	})
	if err != nil {
		return "", err
	}
	return opened.TradesDetails[0].StrategyID, nil
}

func paperProfile(ctx context.Context, client *wundertrading.Client) (*wundertrading.APIProfile, error) {
	active := &wundertrading.ListAPIProfilesParams{Statuses: []wundertrading.ProfileStatus{wundertrading.ProfileStatusActive}}
	for profile, err := range client.AllAPIProfiles(ctx, active) {
		if err != nil || profile.Demo {
			return &profile, err
		}
	}
	return nil, errors.New("the account has no active paper profile")
}

func editTrade(ctx context.Context, client *wundertrading.Client, id string, stop, target wundertrading.Decimal) (string, error) {
	if err := checkOpen(ctx, client, id); err != nil {
		return "", err
	}
	if _, err := client.EditStrategy(ctx, id, wundertrading.StrategyEdit{
		StopLossPrice: wundertrading.Set(stop),
		TakeProfits:   []wundertrading.TakeProfitLevel{{Price: target, Portfolio: wundertrading.MustDecimal("1")}},
	}); err != nil {
		return "", err
	}
	return describe(ctx, client, id)
}

// closeTrade looks first: a close places a market order, and what a second one does is not established.
func closeTrade(ctx context.Context, client *wundertrading.Client, id string) (string, error) {
	if err := checkOpen(ctx, client, id); err != nil {
		return "", err
	}
	if _, err := client.CloseStrategy(ctx, id); err != nil {
		return "", err
	}
	return describe(ctx, client, id)
}

// checkOpen is needed because the exchange acts after the API has answered, and may reject an order then.
func checkOpen(ctx context.Context, client *wundertrading.Client, id string) error {
	trade, err := client.GetStrategy(ctx, id)
	if err == nil && trade.Status != wundertrading.StrategyStatusEntered {
		err = fmt.Errorf("%w: it is %s", errNotOpen, trade.Status)
	}
	return err
}

func describe(ctx context.Context, client *wundertrading.Client, id string) (string, error) {
	trade, err := client.GetStrategy(ctx, id)
	if err != nil {
		return "", fmt.Errorf("the change was made, but reading it back failed: %w", err)
	}
	return fmt.Sprintf("%s is %s; stop loss %s; take-profits: %d", trade.Pair, trade.Status, trade.StopLoss, len(trade.TakeProfits)), nil
}
