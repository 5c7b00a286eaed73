package coverfile

import (
	"errors"

	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// writeRoles writes a byte for each edge, or no section.
func writeRoles(w *writer, roles []graph.Role, size *int64) {
	plain := make([]byte, len(roles))
	for i, role := range roles {
		plain[i] = byte(role)
	}
	if roles != nil {
		w.section(plain, size)
	}
}

func (f *File) readRoles(g *graph.Graph) error {
	if (f.RoleBytes > 0) != (f.Schema.Internal != nil || f.Schema.Environment != nil) {
		return errSums
	}
	if f.RoleBytes == 0 {
		return nil
	}
	data, err := new(inflater).section(f, f.roles)
	if err == nil && len(data) != f.Edges {
		return errSums
	}
	g.Roles = make([]graph.Role, len(data))
	for i, role := range data {
		g.Roles[i] = graph.Role(role)
		if g.Roles[i] > graph.Environment {
			return errors.New("an edge's role is out of range")
		}
	}
	return err
}
