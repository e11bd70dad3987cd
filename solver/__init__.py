from solver.decide.api import *
from solver.expr.parser import parse
