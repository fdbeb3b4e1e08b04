package wundertrading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/rest"
)

var (
	validClientID = regexp.MustCompile(`^[~=a-zA-Z0-9-]{32,64}$`)
	notAName      = regexp.MustCompile(`[^A-Z0-9]`)
)

func sendTrade(ctx context.Context, c *rest.Client, r rest.Request, body TradeRequest, opts []CallOption) (*TradeResult, error) {
	ref := reference(&r, &body.ClientID)
	completeSettings(&body)
	rest.SetJSON(&r, &body)
	return reconcile(ctx, c, r, opts, ref, func(s *Strategy, raw []byte) string { return tradeDiffers(&body, s, raw) })
}

func sendSwing(ctx context.Context, c *rest.Client, r rest.Request, body SwingRequest, opts []CallOption) (*TradeResult, error) {
	ref := reference(&r, &body.ClientID)
	rest.SetJSON(&r, &body)
	return reconcile(ctx, c, r, opts, ref, func(s *Strategy, _ []byte) string {
		// A swing has no terms to compare. An id of the caller's may at least not be that of the trade being reversed.
		if !ref.Generated && (r.HasSegment(s.StrategyID) || r.HasSegment(ref.ID)) {
			return "role: it is the trade to reverse"
		}
		return ""
	})
}

// reference checks a request's clientId, or gives it one. The string that the caller's pointer leads to is not changed.
func reference(r *rest.Request, clientID **string) rest.Reference {
	*clientID = new(*cmp.Or(*clientID, new(string)))
	ref := rest.NewReference(*clientID)
	if !validClientID.MatchString(ref.ID) {
		r.Fail(errors.New(`ClientID must have 32 to 64 letters, digits and "-~=", and no underscore`))
	}
	return ref
}

func reconcile(
	ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption, ref rest.Reference, differs func(*Strategy, []byte) string,
) (*TradeResult, error) {
	return rest.Reconcile(ctx, c, r, opts, ref, func(clientID string) (*TradeResult, error) {
		s, reply, err := rest.Fetch[Strategy](ctx, c, new(getStrategyRequest(clientID)), nil)
		switch {
		case errors.Is(err, auth.ErrNotFound):
			return nil, nil
		case err != nil:
			return nil, err
		case s.ClientID != "" && s.ClientID != clientID:
			return nil, nil
		}
		if what := differs(s, reply.Body); what != "" {
			return nil, fmt.Errorf("%w: strategy %s has this clientId but another %s", auth.ErrConflict, c.Clean(s.StrategyID), what)
		}
		if s.Status == StrategyStatusFailed {
			return nil, fmt.Errorf("strategy %s has this clientId but has failed", c.Clean(s.StrategyID))
		}
		if rest.Lost(reply, "status") && s.Status == "" {
			return nil, fmt.Errorf("strategy %s has this clientId but its status cannot be read", c.Clean(s.StrategyID))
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
	case isTicker(s.Pair) && isTicker(trade.PairCode) && symbol(s.Pair) != symbol(trade.PairCode):
		return "pair"
	}
	return ""
}

// isTicker is false for a pair code that is a number, as Hyperliquid's are, while a strategy shows a symbol.
func isTicker(pair string) bool { return strings.ContainsFunc(pair, unicode.IsLetter) }
