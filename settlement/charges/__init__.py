"""A module for each charge, which reads like its paragraph of the Protocols.

Each formula is written once. It is given whole days as `Exact` arrays to settle, and one
interval's `Term`s to explain.
"""

# Each charge's title, and the Protocols' name for its QSE total.
CHARGES = {
    "RTEIAMT": ("Real-Time Energy Imbalance at a Load Zone", "RTEIAMTQSETOT"),
    "BPDAMT": ("Base Point Deviation", "BPDAMTQSETOT"),
    "RTESOGSAMT": ("Settlement Only Generator at its nodal price", "RTESOGAMTQSETOT"),
    "RTDCIMPAMT": ("DC Tie import", "RTDCIMPAMTQSETOT"),
    "RTEDCIMPAMT": ("Emergency DC Tie import", "RTDCIMPAMTQSETOT"),
    "RTDCEXPAMT": ("Export under the Oklaunion Exemption", "RTDCEXPAMTQSETOT"),
    "BLTRAMT": ("Block Load Transfer", "BLTRAMTQSETOT"),
    "MBLTAMT": ("Monthly Block Load Transfer payment", "MBLTAMTQSETOT"),
    "LAMBLTAMT": ("Monthly Block Load Transfer cost, allocated to Load", "LAMBLTAMT"),
    "RTCCAMT": ("Congestion on a Self-Schedule", "RTCCAMTQSETOT"),
    "VSSVARAMT": ("Voltage support: reactive energy", "VSSVARAMTQSETOT"),
    "VSSEAMT": ("Voltage support: lost opportunity", "VSSEAMTQSETOT"),
    "DARTOBLAMT": ("Day-Ahead PTP Obligation", "DARTOBLAMTQSETOT"),
    "DARTOBLLOAMT": ("Day-Ahead PTP Obligation with Links to an Option", "DARTOBLLOAMTQSETOT"),
}
DAY_AHEAD_CHARGES = ("DARTOBLAMT", "DARTOBLLOAMT")
