"""The XML instances of VRP-REP, with the batteries and stations of Montoya et al. (2017)."""
