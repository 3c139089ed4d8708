"""A tiny file of each text format."""

CARPLIB = """\
NOMBRE : tiny
COMENTARIO : 99 (cota superior)
VERTICES : 3
ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
VEHICULOS : 1
CAPACIDAD : 5
TIPO_COSTES_ARISTAS : EXPLICITOS
LISTA_ARISTAS_REQ :
( 1, 2)  coste 3 demanda 4
( 2, 3)  coste 1.5 demanda 2
LISTA_ARISTAS_NOREQ :
( 3, 1)  coste 7
DEPOSITO : 1
"""
EDGE_TABLE = """\
NAME: tiny
VERTICES: 3
DEPOT: 1
REQUIRED EDGES: 2
NON-REQUIRED EDGES: 1
CAPACITY: 5
NODES COST DEMAND
1 2 3 4
2 3 1.5 2
3 1 7 0
END
"""
NEARP = """\
Name: tiny
#Vehicles: 2
Capacity: 9
Depot Node: 1
#Nodes: 3
#Edges: 1
#Arcs: 2
#Required N: 1
#Required E: 1
#Required A: 1
ReN. DEMAND S. COST
N3 4 100
ReE. From N. To N. T. COST DEMAND S. COST
E1 1 2 5 3 100
ReA. FROM N. TO N. T. COST DEMAND S. COST
A1 2 3 6 2 100
ARC FROM N. TO N. T. COST
NrA1 3 1 7
"""
TURNS = """\
Name: tiny
#Vehicles: 1
Capacity: 9
Depot: 1
#Nodes: 3
#Nb-Turns: 4
----------NODES----------
INDEX QTY IS-REQUIRED X Y
1 0 0 0 0
2 1 1 1 0
3 0 0 2 0
----------EDGES----------
1 2 0 0 10
2 3 0 0 10
----------TURNS----------
1 2 3 1 F
2 3 2 2 U
3 2 1 4 F
2 1 2 50 U
"""
VRPLIB = """\
NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
DISTANCE : 40
SERVICE_TIME : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 2
DEMAND_SECTION
1 0
2 2
3 3
DEPOT_SECTION
1
-1
EOF
"""
PERIODIC = """Name= tiny
nbnodes=2
nbarcs=3
nbtasks=1
capacity=50
Depot=1
!List of internal arcs:
 arc=1, From=1, to=1, Qty=-1, Trav=0, Col= 0, inv=1,succ=1,2; freq= 5, minspac= 1, maxspac= 1
 arc=2, From=1, to=2, Qty=8, Trav=4, Col= 5, inv=3,succ=3; freq= 2, minspac= 1, maxspac= 1
 arc=3, From=2, to=1, Qty=8, Trav=4, Col= 5, inv=2,succ=1,2; freq= 4, minspac= 1, maxspac= 2
"""
BARE = "3\n3\n0 1 3 4\n1 2 1.5 2\n2 0 7 0\n1\n5\n9\n9\n"
MIXED = """\
NAME : tiny
NODES : 3
REQ_EDGES : 1
NOREQ_EDGES : 1
REQ_ARCS : 1
NOREQ_ARCS : 0
CAPACITY : 5
DUMPING_COST : 2.5
MAX_TRIP : 99
LIST_REQ_EDGES :
(1,2) serv_cost 9 trav_cost 3 demand 4
LIST_NOREQ_EDGES :
(3,1) cost 7
LIST_REQ_ARCS :
(2,3) serv_cost 2 trav_cost 1.5 demand 2
DEPOT : 1
DUMPING_SITES : 2,3
"""
MATRIX = """\
NAME : tiny
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : LOWER_ROW
CAPACITY : 5
EDGE_WEIGHT_SECTION
1 2 3.5
4 5 6
DEMAND_SECTION
1 0
2 2
3 3
4 1
DEPOT_SECTION
1
-1
"""
PATROL = "2 3 9.5\n0 0\n3 0.5\n0 4\n0 1 2\n3 0 4.5\n5 6 0\n"
EDGE_LIST = "from,to,length,demand,oneway,name\n1,2,3.5,1,no,Mill Lane\n2,3,1.25,2,yes,Café Row\n3,1,7,0,no,Ring\n"
ROUTES = "vehicle,task,from,to,order\nVan,1,1,2,2\nVan,2,2,3,1\n"
