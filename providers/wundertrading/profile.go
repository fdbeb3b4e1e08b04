package wundertrading

import (
	"github.com/countersign/countersign/internal/profile"
	"github.com/countersign/countersign/internal/rest"
)

func init() {
	profile.Register(&profile.Profile{
		Provider: &provider,
		FromEnv:  profile.Core(FromEnv, func(c *Client) *rest.Client { return c.core }),
	})
}
