package console

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// role is what a request's token allows. Each includes the ones before it.
type role int

const (
	anyone role = iota
	viewer
	operator
)

// guard keeps other web pages out, and all of /api behind a token whether or not the route exists.
func (s *Server) guard(next http.Handler) http.Handler {
	headers := map[string]string{
		"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
			"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self' data: " + s.tiles.origin,
		"Cache-Control":                "no-store",
		"Cross-Origin-Opener-Policy":   "same-origin",
		"Cross-Origin-Resource-Policy": "same-origin",
		"Referrer-Policy":              "strict-origin", // public tile servers refuse requests with none
		"X-Content-Type-Options":       "nosniff",
		"X-Frame-Options":              "DENY",
	}
	crossOrigin := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range headers {
			w.Header().Set(name, value)
		}
		switch {
		case !s.allowsHost(r.Host):
			fail(w, http.StatusForbidden, fmt.Sprintf("this console does not answer to the name %q; use its address, or list the name in http.hosts", r.Host))
		case crossOrigin.Check(r) != nil:
			fail(w, http.StatusForbidden, "another web page may not command the fleet")
		case !strings.HasPrefix(r.URL.Path, "/api/") || s.authorize(w, r, viewer):
			next.ServeHTTP(w, r)
		}
	})
}

// allowsHost refuses a foreign name that resolves to loopback, which is how a page reaches a local port.
// A console that was opened to the network has names that it cannot know, and TLS checks its own.
func (s *Server) allowsHost(hostPort string) bool {
	if !s.loopback || s.settings.CertFile != "" {
		return true
	}
	host := (&url.URL{Host: hostPort}).Hostname()
	listen, _, _ := net.SplitHostPort(s.settings.Listen)
	named := func(name string) bool { return strings.EqualFold(name, host) }
	return net.ParseIP(host) != nil || named("localhost") || named(listen) || slices.ContainsFunc(s.settings.Hosts, named)
}

// authorize reports whether r has the role needed. When it has not, authorize answers it.
func (s *Server) authorize(w http.ResponseWriter, r *http.Request, needed role) bool {
	switch has := s.roleOf(r); {
	case has >= needed:
		return true
	case has == anyone:
		w.Header().Set("WWW-Authenticate", `Bearer realm="dbsd"`)
		fail(w, http.StatusUnauthorized, "the token is missing or wrong; send it as Authorization: Bearer TOKEN")
	default:
		fail(w, http.StatusForbidden, "this token may only watch")
	}
	return false
}

func (s *Server) roleOf(r *http.Request) role {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	operates := sameSecret(token, s.settings.Token)
	watches := sameSecret(token, s.settings.ReadToken)
	switch {
	case token == "" || !strings.EqualFold(scheme, "Bearer"):
		return anyone
	case operates:
		return operator
	case watches:
		return viewer
	}
	return anyone
}

// sameSecret compares hashes, so that the time taken does not give away even the length.
func sameSecret(a, b string) bool {
	hashA, hashB := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(hashA[:], hashB[:]) == 1
}
