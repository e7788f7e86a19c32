// npm runs this after installing in a checkout, before packing, and when installing from git.
require('./checkout').ensureBuilt();
