package console

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

// Change makes one change in flight. A refusal is a *Failure.
func (c *Client) Change(ctx context.Context, r change.Request) (change.Reply, error) {
	var done change.Reply
	body, err := bodyOf(r)
	if err != nil {
		return done, err
	}
	method, path := routeOf(r)
	data, err := c.send(ctx, method, "/api/v1"+path, body)
	if err != nil {
		return done, err
	}
	if json.Unmarshal(data, &done) != nil || !done.Accepted {
		return done, fmt.Errorf("what answers at %s is not dbsd", c.baseURL)
	}
	return done, nil
}

func routeOf(r change.Request) (method, path string) {
	name := pathSegment(r.Name)
	switch r.Verb {
	case change.AddZone:
		return http.MethodPost, "/zones"
	case change.RemoveZone:
		return http.MethodDelete, "/zones/" + name
	case change.Pin, change.Unpin:
		return http.MethodPost, "/drones/" + name + "/" + string(r.Verb)
	case change.SetTerminal:
		return http.MethodPut, "/terminals/" + name
	case change.ForgetTerminal:
		return http.MethodDelete, "/terminals/" + name
	case change.Confirm:
		return http.MethodPost, "/changes/confirm"
	}
	return http.MethodPost, "/" + string(r.Verb)
}

func bodyOf(r change.Request) ([]byte, error) {
	switch r.Verb {
	case change.AddZone:
		return json.Marshal(r.Zone)
	case change.Pin:
		return json.Marshal(r.Place)
	case change.SetTerminal:
		return json.Marshal(&terminalPatch{&r})
	}
	return nil, nil
}

// pathSegment also escapes dots, which a router would take for a step up.
func pathSegment(name string) string { return strings.ReplaceAll(url.PathEscape(name), ".", "%2E") }
