package wundertrading

import "github.com/oapi-codegen/nullable"

// completeSettings sends null for the settings of each best_bid_ask_limit order that has none, as the provider's SDK
// does: with that order type the member must be there. An edit is left alone, since null in one clears what was set.
func completeSettings(trade *TradeRequest) {
	if trade.OrderType == OrderTypeBestBidAskLimit {
		nullIfAbsent(&trade.OrderTypeSettings)
	}
	if kind := trade.TakeProfitOrderType; kind != nil && *kind == ExitOrderTypeBestBidAskLimit {
		nullIfAbsent(&trade.TakeProfitOrderTypeSettings)
	}
	if kind := trade.StopLossOrderType; kind != nil && *kind == ExitOrderTypeBestBidAskLimit {
		nullIfAbsent(&trade.StopLossOrderTypeSettings)
	}
}

// nullIfAbsent replaces the field, since SetNull could write to a map that the caller still holds.
func nullIfAbsent[T any](field *nullable.Nullable[T]) {
	if !field.IsSpecified() {
		*field = nullable.NewNullNullable[T]()
	}
}
