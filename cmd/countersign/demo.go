package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

func newDemo() *cobra.Command {
	return &cobra.Command{
		Use:     "demo",
		Short:   "Run every provider's main flow against the built-in sandbox",
		Example: "  countersign demo",
		Args:    takes(0), ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := runDemo(cmd.Context(), cmd.OutOrStdout()); err != nil {
				return &exitError{exitFailed, err}
			}
			return nil
		},
	}
}

type demo struct {
	server *sandbox.Server
	out    io.Writer
}

func runDemo(ctx context.Context, out io.Writer) error {
	server, err := sandbox.New()
	if err != nil {
		return err
	}
	defer server.Close()
	fmt.Fprintf(out, "The typed clients are calling a simulation at %s. No live service is contacted.\n", server.URL)
	d := &demo{server, out}
	for _, flow := range []struct {
		title string
		run   func(context.Context) error
	}{{"iEXExchanger", d.exchange}, {"HoneyMoney", d.payIn}, {"CX Pay", d.checkout}, {"WunderTrading", d.trade}, {"Yandex Routing", d.plan}} {
		fmt.Fprintf(out, "\n%s\n", styleFor(out).paint(bold, flow.title))
		if err := flow.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d *demo) say(step, format string, args ...any) {
	fmt.Fprintf(d.out, "  %-10s %s\n", step, fmt.Sprintf(format, args...))
}

func (d *demo) exchange(ctx context.Context) error {
	client := d.server.IEXExchanger()
	routes, err := client.ListRoutes(ctx, nil)
	if err != nil {
		return err
	}
	route, amount := routes.Items[0], iexexchanger.MustDecimal("131072.01")
	priced, err := client.CreateQuote(ctx, iexexchanger.QuoteRequest{RouteID: &route.ID, Amount: amount})
	if err != nil {
		return err
	}
	quote := priced.Quote
	d.say("quote", "%s %s gives %s %s at %s", quote.Amounts.Give, route.From.Code, quote.Amounts.Receive, route.To.Code, quote.Rate.Value)
	verdict, err := client.PreflightOrder(ctx, iexexchanger.PreflightRequest{RouteID: &route.ID, Amount: amount})
	if err != nil {
		return err
	}
	d.say("preflight", "can create the order: %t; missing fields: %d", verdict.CanCreateOrder, len(verdict.MissingFields))

	d.say("order", "the first reply is lost on purpose, after the order was made")
	d.server.Inject(sandbox.IEXExchanger, "CreateOrder", sandbox.LoseReply)
	before := len(d.server.Requests())
	order, err := client.CreateOrder(ctx, iexexchanger.OrderRequest{RouteID: &route.ID, Amount: amount})
	if err != nil {
		return err
	}
	for i, seen := range d.server.Requests()[before:] {
		result := "reply lost"
		if seen.Status != 0 {
			result = fmt.Sprint("HTTP ", seen.Status)
		}
		d.say("", "attempt %d: nonce %s, idempotency key %s, %s", i+1, seen.Nonce, seen.IdempotencyKey, result)
	}
	d.say("ledger", "%d order", len(d.server.Ledger()))
	if order, err = client.GetOrderStatus(ctx, order.TrackingID); err != nil {
		return err
	}
	d.say("status", "%s is %s", order.TrackingID, order.Status.Key)
	return nil
}

func (d *demo) payIn(ctx context.Context) error {
	client := d.server.HoneyMoney()
	payIn, err := client.CreateCardPayIn(ctx, honeymoney.PayInRequest{ExtID: "order-1042", Currency: "RUB", Amount: honeymoney.MustDecimal("1500.10")})
	if err != nil {
		return err
	}
	d.say("pay-in", "%d: %s %s to a card of %s, worth %s USDT", payIn.ID, payIn.Amount, payIn.Currency, payIn.BankName, payIn.TotalAmountInUSDT)
	id := fmt.Sprint(payIn.ID)
	if err := d.server.Complete(ctx, sandbox.HoneyMoney, id); err != nil {
		return err
	}
	states, err := client.GetTransactionStatuses(ctx, &honeymoney.GetTransactionStatusesParams{IDs: id})
	for _, state := range states {
		d.say("status", "%s is %s, once the payer has paid", state.ExtID, state.Status)
	}
	return err
}

func (d *demo) checkout(ctx context.Context) error {
	client := d.server.CXPay()
	session, err := client.CreateCheckoutSession(ctx, cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"})
	if err != nil {
		return err
	}
	d.say("checkout", "%s is %s at %s", session.ID, session.Status, session.URL)
	if err := d.server.Complete(ctx, sandbox.CXPay, session.ID); err != nil {
		return err
	}
	payment, err := client.GetPaymentIntent(ctx, session.PaymentIntent)
	if err != nil {
		return err
	}
	d.say("payment", "%s of %d %s cents: %s, once the customer has paid", payment.ID, payment.Amount, payment.Currency, payment.Status)
	return nil
}

func (d *demo) trade(ctx context.Context) error {
	client := d.server.WunderTrading()
	profiles, err := client.ListAPIProfiles(ctx, nil)
	if err != nil {
		return err
	}
	profile := profiles.Items[0]
	trade, err := client.CreateTrade(ctx, wundertrading.TradeRequest{
		ExchangeCode: profile.Exchange.Code, PairCode: "BTCUSDT", ProfilesCodes: []string{profile.Code},
		Side: wundertrading.SideLong, OrderType: wundertrading.OrderTypeMarket,
		AmountPerTrade: wundertrading.MustDecimal("0.00125"), AmountPerTradeType: wundertrading.AmountTypeBase,
	})
	if err != nil {
		return err
	}
	id := trade.TradesDetails[0].StrategyID
	show := func(step string) error {
		s, err := client.GetStrategy(ctx, id)
		if err == nil {
			d.say(step, "%s: %s %s on %s at %s is %s", s.StrategyID, s.InitFixedAmount, s.Pair, s.Exchange.Code, s.Price, s.Status)
		}
		return err
	}
	if err := show("trade"); err != nil {
		return err
	}
	if _, err := client.CloseStrategy(ctx, id); err != nil {
		return err
	}
	return show("close")
}

func (d *demo) plan(ctx context.Context) error {
	client := d.server.YandexRouting()
	task, err := client.AddMVRPTask(ctx, nil, yandexrouting.MVRPTask{
		Depot:    &yandexrouting.PlanDepot{ID: yandexrouting.StringID("depot"), Point: yandexrouting.Point{Lat: 55.734, Lon: 37.588}},
		Vehicles: []yandexrouting.Vehicle{{ID: yandexrouting.StringID("van")}},
		Locations: []yandexrouting.Location{
			{ID: yandexrouting.IntID(1), Point: yandexrouting.Point{Lat: 55.752, Lon: 37.617}},
			{ID: yandexrouting.IntID(2), Point: yandexrouting.Point{Lat: 55.760, Lon: 37.640}},
		},
		Options: yandexrouting.PlanOptions{TimeZone: yandexrouting.ZoneName("Europe/Moscow")},
	})
	if err != nil {
		return err
	}
	d.say("task", "%s is %s", task.ID, task.Message)
	done, err := client.WaitForMVRPResult(ctx, task.ID)
	if err != nil {
		return err
	}
	for _, route := range done.Result.Routes {
		var stops []string
		for _, stop := range route.Route {
			stops = append(stops, stop.Node.Value.ID.String())
		}
		d.say("plan", "%s: %s drives %v, %.0f m", done.Result.SolverStatus, route.VehicleID, stops, done.Result.Metrics.TotalTransitDistanceM)
	}
	return nil
}
