* An MPS file: the cheapest animal feed
*
* MPS, QPS and LP files are solved like any model, and diagnostics land on their own rows.
* Lower the bound on SOY to 5 and the protein can no longer be met.
NAME          FEEDMIX
ROWS
 N  COST
 E  WEIGHT
 G  PROTEIN
 L  FIBRE
COLUMNS
    MAIZE     COST      0.20           WEIGHT    1
    MAIZE     PROTEIN   0.09           FIBRE     0.02
    SOY       COST      0.50           WEIGHT    1
    SOY       PROTEIN   0.45           FIBRE     0.06
    BRAN      COST      0.15           WEIGHT    1
    BRAN      PROTEIN   0.15           FIBRE     0.10
RHS
    RHS       WEIGHT    100            PROTEIN   20
    RHS       FIBRE     5
BOUNDS
 UP BND       SOY       40
ENDATA
