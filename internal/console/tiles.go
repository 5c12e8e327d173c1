package console

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"strconv"
	"strings"
)

// serverMaxZoom is the deepest level that tile servers commonly have. The page enlarges it beyond that.
const serverMaxZoom = 19

// tiles is where the map's background comes from. The zero value is no background.
type tiles struct {
	// template is what the page asks for, and origin what its security policy must allow for that.
	template, origin string
	maxZoom          int
	folder           string
}

func isURL(s string) bool { return strings.Contains(s, "://") }

func newTiles(source string) (tiles, error) {
	if source == "" {
		return tiles{}, nil
	}
	if isURL(source) {
		origin, err := tileOrigin(source)
		return tiles{template: source, origin: origin, maxZoom: serverMaxZoom}, err
	}
	levels, err := os.ReadDir(source)
	if err != nil {
		return tiles{}, fmt.Errorf("the tile folder: %w", err)
	}
	t := tiles{template: "tiles/{z}/{x}/{y}", maxZoom: -1, folder: source}
	for _, level := range levels {
		if zoom, err := strconv.Atoi(level.Name()); err == nil {
			t.maxZoom = max(t.maxZoom, zoom)
		}
	}
	if t.maxZoom < 0 {
		return tiles{}, fmt.Errorf("the tile folder %s has no zoom level; tiles lie at Z/X/Y.png, .jpg or .webp", source)
	}
	return t, nil
}

// tileOrigin checks a tile URL. Its errors leave the URL out, since that may hold a key.
func tileOrigin(template string) (string, error) {
	filled := strings.NewReplacer("{s}", "*", "{z}", "0", "{x}", "0", "{y}", "0", "{-y}", "0", "{r}", "").Replace(template)
	u, err := url.Parse(filled)
	switch {
	case strings.ContainsAny(filled, "{}"):
		return "", errors.New("a tile URL may have only {z}, {x}, {y}, {-y}, {s} and {r} in braces")
	case err != nil || u.Host == "" || strings.ContainsAny(u.Host, ";,'\"") || u.Scheme != "http" && u.Scheme != "https":
		return "", errors.New("a tile URL must start with http:// or https:// and a host")
	case !strings.Contains(template, "{z}") || !strings.Contains(template, "{x}") || !strings.Contains(template, "y}"):
		return "", errors.New("a tile URL must hold {z}, {x} and {y}")
	}
	if star := strings.LastIndex(u.Host, "*"); star >= 0 {
		// A policy's wildcard stands only for whole leading labels.
		_, domain, _ := strings.Cut(u.Host[star:], ".")
		u.Host = "*." + domain
	}
	return u.Scheme + "://" + u.Host, nil
}

// get serves a tile of the folder. Only numbers are taken from the request, so no other file can be named.
func (t tiles) get(w http.ResponseWriter, r *http.Request) {
	name := ""
	for _, part := range []string{"z", "x", "y"} {
		if _, err := strconv.ParseUint(r.PathValue(part), 10, 32); err != nil || t.folder == "" {
			http.NotFound(w, r)
			return
		}
		name = path.Join(name, r.PathValue(part))
	}
	folder := os.DirFS(t.folder)
	for _, extension := range []string{".png", ".jpg", ".jpeg", ".webp"} {
		if _, err := fs.Stat(folder, name+extension); err == nil {
			w.Header().Set("Cache-Control", "max-age=3600")
			http.ServeFileFS(w, r, folder, name+extension)
			return
		}
	}
	http.NotFound(w, r)
}
