package checked

//go:generate tlacover cover Jugs.tla -o Jugs.cover
