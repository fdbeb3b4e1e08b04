package main

import (
	"context"
	"errors"
	"net/http"
	"testing"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

// start points the variables that FromEnv reads at a sandbox.
func start(t *testing.T) *sandbox.Server {
	box := sandbox.Start(t)
	for name, value := range box.Env() {
		t.Setenv(name, value)
	}
	return box
}

func do(t *testing.T, args ...string) string {
	t.Helper()
	out, err := run(t.Context(), args)
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

func prints(t *testing.T, want string, args ...string) {
	t.Helper()
	if got := do(t, args...); got != want {
		t.Errorf("%v printed %q, want %q", args, got, want)
	}
}

func fails(t *testing.T, want error, args ...string) {
	t.Helper()
	if _, err := run(t.Context(), args); !errors.Is(err, want) {
		t.Errorf("%v ended with %v, want %v", args, err, want)
	}
}

func TestAnExchangeIsOrderedOnceAndPaidOut(t *testing.T) {
	box := start(t)
	fails(t, errPoorRate, "exchange", "deal-0001", "BTC", "USDT", "0.5", "40000", "wallet")
	box.Inject(sandbox.IEXExchanger, "CreateOrder", sandbox.LoseReply)
	order := do(t, "exchange", "deal-0001", "BTC", "USDT", "0.5", "32000", "wallet")
	if n := len(box.Ledger()); n != 1 {
		t.Errorf("%d orders were made", n)
	}
	if err := box.Complete(t.Context(), sandbox.IEXExchanger, order); err != nil {
		t.Fatal(err)
	}
	prints(t, "received 32500.250 USDT", "wait", order)
}

func TestARejectedOrderIsNoPayout(t *testing.T) {
	box := start(t)
	order := do(t, "exchange", "deal-0002", "USDT", "RUB", "100", "8000", "card")
	if err := box.Fail(t.Context(), sandbox.IEXExchanger, order); err != nil {
		t.Fatal(err)
	}
	fails(t, errNotPaidOut, "wait", order)
}

func TestATradeIsOpenedEditedAndClosedOnce(t *testing.T) {
	start(t)
	trade := do(t, "open", "BTCUSDT", "0.00125")
	prints(t, "BTCUSDT is entered; stop loss 60000.10; take-profits: 1", "edit", trade, "60000.10", "70000")
	prints(t, "BTCUSDT is panic_exited; stop loss 60000.10; take-profits: 1", "close", trade)
	fails(t, errNotOpen, "close", trade)
}

func TestATradeThatTheExchangeRejectedIsNotClosed(t *testing.T) {
	box := start(t)
	trade := do(t, "open", "BTCUSDT", "0.00125")
	if err := box.Fail(t.Context(), sandbox.WunderTrading, trade); err != nil {
		t.Fatal(err)
	}
	fails(t, errNotOpen, "close", trade)
}

// busy needs no server. The interface that it embeds stands for the methods that the test does not reach.
type busy struct{ exchanger }

func (busy) CreateQuote(context.Context, iexexchanger.QuoteRequest, ...iexexchanger.CallOption) (*iexexchanger.QuoteResult, error) {
	return nil, &auth.Error{Status: http.StatusTooManyRequests}
}

func TestABusyExchangerMeansLater(t *testing.T) {
	if _, err := exchange(t.Context(), busy{}, deal{}); !errors.Is(err, errTryLater) {
		t.Errorf("the exchange ended with %v", err)
	}
}
