package trial

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	raysHeader = "tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,loss_db"
	// raysCarrierMHz is that of the traced losses.
	raysCarrierMHz = 2400
	// highestRayDB stands in for higher losses, which mean that the tracer found no path.
	highestRayDB = 140
)

// Rays are traced path losses from every node of a grid in the air to every point of some streets.
type Rays struct {
	// axes are the grid's coordinates east, north and up, each rising.
	axes    [3][]float64
	streets []geo.Point
	// excessDB is the loss beyond free space, by node and by street point.
	excessDB map[geo.Point][]float64
}

// ReadRays reads CSV files of losses at 2.4 GHz, with metres east, north and up of both ends. The transmitters must fill
// a grid in the air that has a node above the origin, and each must have the same receivers in the same order.
func ReadRays(paths ...string) (*Rays, error) {
	r := &Rays{excessDB: map[geo.Point][]float64{}}
	for _, path := range paths {
		if err := r.readFile(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	for node, row := range r.excessDB {
		if len(row) != len(r.streets) {
			return nil, fmt.Errorf("the transmitter at %v has %d receivers, and another has %d", node, len(row), len(r.streets))
		}
		for axis, m := range [...]float64{node.EastM, node.NorthM, node.UpM} {
			if i, found := slices.BinarySearch(r.axes[axis], m); !found {
				r.axes[axis] = slices.Insert(r.axes[axis], i, m)
			}
		}
	}
	east, north, up := len(r.axes[0]), len(r.axes[1]), len(r.axes[2])
	if min(east, north, up) < 2 || east*north*up != len(r.excessDB) || r.excessDB[r.mast()] == nil {
		return nil, errors.New("the transmitters must fill a grid of at least 2 by 2 by 2 nodes, with one above the origin")
	}
	return r, nil
}

func (r *Rays) readFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	table := csv.NewReader(file)
	header, err := table.Read()
	if err != nil || strings.TrimPrefix(strings.Join(header, ","), "\ufeff") != raysHeader {
		return fmt.Errorf("the first line must be %s", raysHeader)
	}
	for {
		row, err := table.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := r.add(row); err != nil {
			line, _ := table.FieldPos(0)
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func (r *Rays) add(row []string) error {
	var v [7]float64
	for i := range v {
		number, err := strconv.ParseFloat(strings.TrimSpace(row[i]), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return fmt.Errorf("%.20q is not a finite number", row[i])
		}
		v[i] = number
	}
	air, street := geo.Point{EastM: v[0], NorthM: v[1], UpM: v[2]}, geo.Point{EastM: v[3], NorthM: v[4], UpM: v[5]}
	k := len(r.excessDB[air])
	if k == len(r.streets) {
		r.streets = append(r.streets, street)
	}
	if r.streets[k] != street {
		return errors.New("the receivers differ from those of an earlier transmitter")
	}
	r.excessDB[air] = append(r.excessDB[air], min(highestRayDB, v[6])-freeSpaceDB(air, street, raysCarrierMHz))
	return nil
}

// mast is the lowest node above the origin.
func (r *Rays) mast() geo.Point { return geo.Point{UpM: r.axes[2][0]} }

// lossDB is linear in the excess between the nodes, and keeps that of the nearest ones outside the grid.
func (r *Rays) lossDB(street int, air geo.Point, carrierMHz float64) float64 {
	var ends, weights [3][2]float64
	for axis, m := range [...]float64{air.EastM, air.NorthM, air.UpM} {
		nodes := r.axes[axis]
		i, _ := slices.BinarySearch(nodes, m)
		i = max(1, min(len(nodes)-1, i))
		share := max(0, min(1, (m-nodes[i-1])/(nodes[i]-nodes[i-1])))
		ends[axis] = [2]float64{nodes[i-1], nodes[i]}
		weights[axis] = [2]float64{1 - share, share}
	}
	lossDB := freeSpaceDB(air, r.streets[street], carrierMHz)
	for corner := range 8 {
		east, north, up := corner&1, corner>>1&1, corner>>2
		node := geo.Point{EastM: ends[0][east], NorthM: ends[1][north], UpM: ends[2][up]}
		lossDB += weights[0][east] * weights[1][north] * weights[2][up] * r.excessDB[node][street]
	}
	return lossDB
}

func freeSpaceDB(a, b geo.Point, carrierMHz float64) float64 {
	return 20*math.Log10(max(1, a.DistanceM(b))*carrierMHz) - 27.5522
}
