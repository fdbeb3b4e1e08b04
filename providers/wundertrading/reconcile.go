package wundertrading

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/rest"
)

var (
	validClientID = regexp.MustCompile(`^[~=a-zA-Z0-9-]{32,64}$`)
	notAName      = regexp.MustCompile(`[^A-Z0-9]`)
)

func sendTrade(ctx context.Context, c *rest.Client, r rest.Request, body TradeRequest, opts []CallOption) (*TradeResult, error) {
	body.ClientID = ensureID(&r, body.ClientID)
	rest.SetJSON(&r, &body)
	return reconcile(ctx, c, r, opts, *body.ClientID, func(s *Strategy, raw []byte) string { return tradeDiffers(&body, s, raw) })
}

func sendSwing(ctx context.Context, c *rest.Client, r rest.Request, body SwingRequest, opts []CallOption) (*TradeResult, error) {
	chosen := body.ClientID != nil && *body.ClientID != ""
	body.ClientID = ensureID(&r, body.ClientID)
	rest.SetJSON(&r, &body)
	return reconcile(ctx, c, r, opts, *body.ClientID, func(s *Strategy, _ []byte) string {
		// A swing has no terms to compare. An id of the caller's may at least not be that of the trade being reversed.
		if chosen && (r.HasSegment(s.StrategyID) || r.HasSegment(*body.ClientID)) {
			return "role: it is the trade to reverse"
		}
		return ""
	})
}

func ensureID(r *rest.Request, id *string) *string {
	if id == nil || *id == "" {
		return new(auth.NewID())
	}
	if !validClientID.MatchString(*id) {
		r.Fail(errors.New(`ClientID must have 32 to 64 letters, digits and "-~=", and no underscore`))
	}
	return id
}

func reconcile(
	ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption, clientID string, differs func(*Strategy, []byte) string,
) (*TradeResult, error) {
	return rest.Reconcile(ctx, c, r, opts, clientID, func() (*TradeResult, error) {
		s, reply, err := rest.Fetch[Strategy](ctx, c, new(getStrategyRequest(clientID)), nil)
		switch {
		case errors.Is(err, auth.ErrNotFound):
			return nil, nil
		case err != nil:
			return nil, err
		case s.StrategyID == "", s.ClientID != "" && s.ClientID != clientID:
			return nil, nil
		}
		if what := differs(s, reply.Body); what != "" {
			return nil, fmt.Errorf("%w: strategy %s has this clientId but another %s", auth.ErrConflict, s.StrategyID, what)
		}
		return &TradeResult{TradesDetails: []NewStrategy{{StrategyID: s.StrategyID, ClientID: clientID, Status: s.Status}}}, nil
	})
}

// tradeDiffers compares the terms that the strategy shows, and names one that is not the trade's.
func tradeDiffers(trade *TradeRequest, s *Strategy, raw []byte) string {
	amount := s.InitFixedAmount
	if trade.AmountPerTradeType == AmountTypePercents {
		amount = s.Portfolio
	}
	symbol := func(pair string) string { return notAName.ReplaceAllString(strings.ToUpper(pair), "") }
	switch {
	case amount.IsSet() && !amount.Decimal().Equal(trade.AmountPerTrade.Decimal()):
		return "amount"
	case s.InitFixedAmountSymbol != "" && trade.AmountPerTradeType != AmountTypePercents && s.InitFixedAmountSymbol != trade.AmountPerTradeType:
		return "unit of amount"
	case jsonx.Member(raw, "type") != nil && s.Type != (trade.Side == SideShort):
		return "side"
	case s.Exchange.Code != "" && s.Exchange.Code != trade.ExchangeCode:
		return "exchange"
	case s.Pair != "" && symbol(s.Pair) != symbol(trade.PairCode):
		return "pair"
	}
	return ""
}
