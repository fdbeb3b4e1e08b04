package wundertrading

import (
	"encoding/json"

	"github.com/countersign/countersign/internal/profile"
	"github.com/countersign/countersign/internal/rest"
)

func init() {
	profile.Register(&profile.Profile{
		Provider:  &provider,
		FromEnv:   profile.Core(FromEnv, func(c *Client) *rest.Client { return c.core }),
		Pagers:    map[string]profile.Pager{"pageByCount": profile.Unsized(pageByCount[json.RawMessage])},
		Reference: profile.Reference{Member: "clientId", Generated: true, Operation: "GetStrategy", Parameter: "id"},
		Checkup:   profile.Checkup{Probes: []profile.Probe{{Target: "/open_api/api_profiles?limit=1"}}},
	})
}
