"""Large runs: their specifications, their storage and their summaries."""

# Every kind of specification is imported here, so that any stored file can be opened.
from ecostab.ensembles import background as background
from ecostab.ensembles import bioenergetic as bioenergetic
from ecostab.ensembles import census as census
from ecostab.ensembles import diet_switching as diet_switching
from ecostab.ensembles import link_weights as link_weights
from ecostab.ensembles import omnivory as omnivory
from ecostab.ensembles import persistence as persistence
from ecostab.ensembles import webs as webs
