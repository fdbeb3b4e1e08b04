package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const sound = `paths:
  /orders:
    post:
      operationId: CreateOrder
      x-retry: once
      x-standing: observed
      x-cost: 10
      x-iterator: {name: AllOrders, item: Order, pager: pageByNumber}
      responses:
        '200':
          headers: {X-Request-Id: {schema: {type: string}}}
components:
  schemas:
    Order:
      x-reply: true
      properties:
        x-coordinate: {type: number}
        properties: {type: object, x-pointer: true}
`

func TestASoundSpecPasses(t *testing.T) {
	require.NoError(t, checkExtensions("a.yaml", []byte(sound)))
}

func TestAFaultNamesItsOwnerAndItsLine(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"      x-retry: once\n", "", "a.yaml:3: CreateOrder: x-retry is missing"},
		{"      operationId: CreateOrder\n", "", "a.yaml:3: POST /orders: operationId is missing"},
		{"once", "twice", `a.yaml:5: CreateOrder: x-retry: want one of safe, keyed, once, not "twice"`},
		{"x-cost: 10", "x-cots: 10", "a.yaml:7: CreateOrder: x-cots: not in internal/dev/generate/extensions.go; the nearest is x-cost"},
		{"x-cost: 10", "x-cost: 0", `a.yaml:7: CreateOrder: x-cost: want an integer from 1, not "0"`},
		{"x-cost: 10", "x-reply: true", "a.yaml:7: CreateOrder: x-reply: belongs on a named schema"},
		{"item: Order, ", "", "a.yaml:8: CreateOrder: x-iterator: item is missing"},
		{"item: Order", "item: 'Page[Order'", `a.yaml:8: CreateOrder: x-iterator: item: want a Go type or function, not "Page[Order"`},
		{"x-reply: true", "x-reply: false", `a.yaml:15: Order: x-reply: want true, not "false"`},
		{"x-pointer: true", "x-also: [a]", "a.yaml:18: Order.properties: x-also: want a mapping"},
	} {
		require.EqualError(t, checkExtensions("a.yaml", []byte(strings.Replace(sound, c.old, c.with, 1))), c.want)
	}
}

func TestEveryFaultIsReportedAtOnce(t *testing.T) {
	err := checkExtensions("a.yaml", []byte(strings.NewReplacer("once", "1", "observed", "2").Replace(sound)))
	require.ErrorContains(t, err, "a.yaml:5:")
	require.ErrorContains(t, err, "a.yaml:6:")
}

func TestAProviderWithoutASpecIsRefused(t *testing.T) {
	t.Chdir("../../..")
	require.ErrorContains(t, run([]string{"cxpy"}), "there is no specs/cxpy.yaml; the providers are cxpay, ")
}
