package iexexchanger

import (
	"context"

	"github.com/countersign/countersign/internal/rest"
)

// WaitForOrder polls GetOrderStatus until the order's status is final, a read fails or ctx ends.
// Final need not mean successful: look at Status.Key.
func (c *Client) WaitForOrder(ctx context.Context, order string, opts ...CallOption) (*Order, error) {
	return rest.Poll(ctx, c.core,
		func() (*Order, error) { return c.GetOrderStatus(ctx, order, opts...) },
		func(o *Order) bool { return o.Status.IsFinal || o.Status.Key == "completed" })
}
