// Bot exchanges currency at an iEXExchanger site, and trades through WunderTrading.
//
//	bot exchange KEY FROM TO AMOUNT LEAST ACCOUNT   quotes, and orders if at least LEAST would be received
//	bot wait ORDER                                  waits until the order is paid out
//	bot open PAIR AMOUNT                            buys on the first paper profile, with a 4% stop loss
//	bot edit TRADE STOP TARGET                      sets the prices of the stop loss and the take-profit
//	bot close TRADE                                 sells at market
//
// KEY is your own id for the exchange, of 8 characters or more. The bot reads the IEXEXCHANGER_ and WUNDERTRADING_
// variables, which "countersign sandbox" prints for a run without an account.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"

	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	result, err := run(ctx, os.Args[1:])
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bot:", err)
		os.Exit(1)
	}
	fmt.Println(result)
}

var errUsage = errors.New("usage: bot (exchange KEY FROM TO AMOUNT LEAST ACCOUNT | wait ORDER | open PAIR AMOUNT | edit TRADE STOP TARGET | close TRADE)")

// run returns the line to print.
func run(ctx context.Context, args []string) (string, error) {
	operands := map[string]int{"exchange": 6, "wait": 1, "open": 2, "edit": 3, "close": 1}
	if len(args) < 2 || operands[args[0]] != len(args)-1 {
		return "", errUsage
	}
	if args[0] == "exchange" || args[0] == "wait" {
		return runExchange(ctx, args)
	}
	return runTrade(ctx, args)
}

func runExchange(ctx context.Context, args []string) (string, error) {
	client, err := iexexchanger.FromEnv()
	if err != nil {
		return "", err
	}
	if args[0] == "wait" {
		return awaitPayout(ctx, client, args[1])
	}
	amount, badAmount := iexexchanger.ParseDecimal(args[4])
	least, badLeast := iexexchanger.ParseDecimal(args[5])
	if err := errors.Join(badAmount, badLeast); err != nil {
		return "", fmt.Errorf("AMOUNT and LEAST must be decimals: %w", err)
	}
	return exchange(ctx, client, deal{key: args[1], from: args[2], to: args[3], amount: amount, least: least, account: iexexchanger.Secret(args[6])})
}

func runTrade(ctx context.Context, args []string) (string, error) {
	client, err := wundertrading.FromEnv()
	if err != nil {
		return "", err
	}
	var numbers []wundertrading.Decimal
	for _, text := range args[2:] {
		number, err := wundertrading.ParseDecimal(text)
		if err != nil {
			return "", fmt.Errorf("%q must be a decimal: %w", text, err)
		}
		numbers = append(numbers, number)
	}
	switch args[0] {
	case "open":
		return openTrade(ctx, client, args[1], numbers[0])
	case "edit":
		return editTrade(ctx, client, args[1], numbers[0], numbers[1])
	default:
		return closeTrade(ctx, client, args[1])
	}
}
